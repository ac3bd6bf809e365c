"""Solve each file, print the answers as text, as JSON or as a table, and choose the exit code."""

import sys
from collections.abc import Callable
from typing import Any

from app.cli.solving.answers import Answer, Request
from app.cli.solving.display import Display
from app.cli.solving.interrupts import Interrupts
from app.cli.solving.local import Local
from app.schemas.encoding import to_json
from solver.errors import InputError, Unsupported

Solve = Callable[[int, Display], Answer]  # It takes the file's position.

EXIT_CODES = {"UNKNOWN": 0, "SATISFIABLE": 10, "UNSATISFIABLE": 20, "OPTIMUM": 30}


def solve_files(request: Request, as_json: bool) -> int:
    for path in request.downloads.values():
        from innsat_client.command.solving import check_writable  # It loads httpx.

        check_writable(path)
    interrupts = Interrupts()
    solve = Local(request, interrupts).solve
    if len(request.files) == 1:
        return _print_one(request.files[0], solve, as_json)
    return _print_several(request.files, solve, as_json, interrupts)


def _print_one(file: str, solve: Solve, as_json: bool) -> int:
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


def _print_several(files: list[str], solve: Solve, as_json: bool, interrupts: Interrupts) -> int:
    """A file that is refused stops no other, but makes the exit code 1."""
    from innsat_client.command.printing import Table, explain, label

    table, code = None if as_json else Table(files), 0
    for position, file in enumerate(files):
        prefix = f"{label(file)}: "
        try:
            with Display(announce=False, prefix=prefix) as display:
                answer = solve(position, display)
            shown = answer.summary | (answer.details() if as_json else {})
        except (InputError, OSError, MemoryError) as error:
            shown, code = {"status": "ERROR", "error": explain(error)}, 1
            print(f"innsat: {prefix}{explain(error).removeprefix(prefix)}", file=sys.stderr)
        if table:
            table.add(file, shown)
        else:
            _print_json(file, shown)
        if interrupts.event.is_set():
            break
    return code


def _print_json(file: str, shown: dict[str, Any]) -> None:
    sys.stdout.buffer.write(to_json({"file": file.encode(errors="replace").decode()} | shown))
    print(flush=True)
