"""What the command prints. A local `innsat solve` prints its table in the same way."""

import json
import shutil
import sys
import time
from collections.abc import Iterator
from datetime import datetime

from innsat_client.models import Json

HEADINGS = "status", "best", "bound", "unsatisfied", "count", "seconds", "engine"
ROW = "{:<13}  {:>6}  {:>6}  {:>11}  {:>5}  {:>7}  {}"
CLEAR_LINE = "\r\x1b[K"


class Display:
    """A live line where stderr is a terminal and, if asked, an `o` line for each better cost."""

    def __init__(self, announce: bool, prefix: str = "") -> None:
        self.announced: int | None = None
        self._announce, self._prefix = announce, prefix
        self._warned: set[str] = set()

    def warn(self, warnings: list[str]) -> None:
        for warning in warnings:
            if warning not in self._warned:
                self._warned.add(warning)
                self.close()
                print(f"innsat: {self._prefix}warning: {warning}", file=sys.stderr)

    def report(self, job: Json) -> None:
        progress = job["progress"]
        best = progress.get("objective", progress.get("cost")) if progress["best"] == 0 else None
        if self._announce and best not in (None, self.announced):
            self.announced = best
            self.close()
            print(f"o {best}", flush=True)
        if job["state"] == "queued":
            self._show("queued")
            return
        figures = (
            ("unsatisfied", progress["best"] or None),
            ("best", best),
            ("bound", progress.get("bound")),
        )
        running_for = time.time() - datetime.fromisoformat(job["started_at"]).timestamp()
        left = max(0, job["parameters"]["time_limit"] - max(0, running_for))
        known = "".join(f"{name} {value}, " for name, value in figures if value is not None)
        self._show(f"{self._prefix}{known}{left:.0f} s left")

    def close(self) -> None:
        self._show("")

    def _show(self, line: str) -> None:
        if sys.stderr.isatty():
            line = line[-(shutil.get_terminal_size().columns - 1) :]
            print(CLEAR_LINE + line, end="", file=sys.stderr, flush=True)


class Table:
    """Each row is printed as soon as it is known."""

    def __init__(self, files: list[str]) -> None:
        self._width = max(len(label(each)) for each in ["file", *files])
        print("file".ljust(self._width), ROW.format(*HEADINGS), sep="  ", flush=True)

    def add(self, file: str, result: Json) -> None:
        known = result | {"best": _best(result)}
        if "seconds" in known:
            known["seconds"] = f"{known['seconds']:.2f}"
        row = ROW.format(*(_cell(known.get(heading)) for heading in HEADINGS))
        print(label(file).ljust(self._width), row, sep="  ", flush=True)


def print_jobs(jobs: list[Json], as_json: bool) -> None:
    if as_json:
        for job in jobs:
            print_json(job)
        return
    rows = [("id", "state", "status", "best", "name")]
    for job in jobs:
        result = job["result"] or {}
        status, name = _cell(result.get("status")), label(job["name"] or "-")
        rows.append((job["id"], job["state"], status, _cell(_best(result)), name))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def print_text(chunks: Iterator[bytes], announced: int | None) -> None:
    """Each `o` line is an improvement, so the last one is not repeated."""
    head = b""
    while b"\ns " not in head and (chunk := next(chunks, None)) is not None:
        head += chunk
    sys.stdout.buffer.write(head.replace(f"\no {announced}\n".encode(), b"\n", 1))
    sys.stdout.buffer.writelines(chunks)
    sys.stdout.buffer.flush()


def print_json(value: Json) -> None:
    print(json.dumps(value, separators=(",", ":")), flush=True)


def label(name: str) -> str:
    """A name cannot send control characters to the terminal."""
    return name if name.isprintable() else repr(name)


def explain(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory for this problem."
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return str(error) + " Put your key in INNSAT_API_KEY." * (getattr(error, "status", None) == 401)


def _best(result: Json) -> object:
    figures = (result.get(name) for name in ("objective", "cost", "colors"))
    return None if result.get("unsatisfied") else next((n for n in figures if n is not None), None)


def _cell(value: object) -> str:
    return "-" if value is None else str(value)
