"""Print the answers as text, as JSON or as a table, and choose the exit code."""

import sys
from collections.abc import Callable
from typing import Any

from app.cli.failures import explain
from app.cli.solving.answers import Answer
from app.cli.solving.display import Display
from app.cli.solving.interrupts import Interrupts
from app.replies import to_json
from solver.errors import InputError, Unsupported

EXIT_CODES = {"UNKNOWN": 0, "SATISFIABLE": 10, "UNSATISFIABLE": 20, "OPTIMUM": 30}
HEADINGS = "status", "best", "bound", "unsatisfied", "count", "seconds", "engine"
ROW = "{:<13}  {:>6}  {:>6}  {:>11}  {:>5}  {:>7}  {}"

Solve = Callable[[int, Display], Answer]  # It takes the file's position.


def print_one(file: str, solve: Solve, as_json: bool) -> int:
    try:
        with Display(announce=not as_json) as display:
            answer = solve(0, display)
    except Unsupported:
        if not as_json:
            print("s UNSUPPORTED")  # As the Pseudo-Boolean Competition asks.
        raise
    if as_json:
        _print_json(file, answer.summary | answer.details())
    else:
        repeat = f"o {display.announced}\n".encode()  # Each `o` line is an improvement.
        sys.stdout.buffer.writelines(chunk for chunk in answer.text() if chunk != repeat)
        sys.stdout.buffer.flush()
    return EXIT_CODES[answer.summary["status"]]


def print_several(files: list[str], solve: Solve, as_json: bool, interrupts: Interrupts) -> int:
    """A file that is refused stops no other, but makes the exit code 1."""
    labels = [file if file.isprintable() else repr(file) for file in files]
    width, code = max(map(len, ["file", *labels])), 0
    if not as_json:
        print("file".ljust(width), ROW.format(*HEADINGS), sep="  ", flush=True)
    for position, label in enumerate(labels):
        try:
            with Display(announce=False, prefix=f"{label}: ") as display:
                answer = solve(position, display)
            shown = answer.summary | (answer.details() if as_json else {})
        except (InputError, OSError, MemoryError) as error:
            shown, code = {"status": "ERROR", "error": explain(error)}, 1
            print(f"innsat: {label}: {explain(error).removeprefix(f'{label}: ')}", file=sys.stderr)
        if as_json:
            _print_json(files[position], shown)
        else:
            print(label.ljust(width), _row(shown), sep="  ", flush=True)
        if interrupts.event.is_set():
            break
    return code


def _print_json(file: str, shown: dict[str, Any]) -> None:
    sys.stdout.buffer.write(to_json({"file": file.encode(errors="replace").decode()} | shown))
    print(flush=True)


def _row(shown: dict[str, Any]) -> str:
    figures = [shown.get(name) for name in ("objective", "cost", "colors")]
    best = next((each for each in figures if each is not None), None)
    seconds = f"{shown['seconds']:.2f}" if "seconds" in shown else None
    cells = shown | {"best": None if shown.get("unsatisfied") else best, "seconds": seconds}
    return ROW.format(*("-" if cells.get(name) is None else cells[name] for name in HEADINGS))
