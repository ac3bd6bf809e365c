"""What is shown while a search runs."""

import sys
from collections.abc import Iterable
from typing import NamedTuple, Self

import rich.console
import rich.progress


class Standing(NamedTuple):
    fraction: float
    seconds_left: float
    unsatisfied: int | None
    best: float | None  # The cost, the colours or the objective of the best solution.
    bound: float | None


class Display:
    """A live line where stderr is a terminal and, if asked, an `o` line for each better cost."""

    def __init__(self, announce: bool, prefix: str = "") -> None:
        self.announced: float | None = None
        self._announce, self._prefix = announce, prefix
        self._warned: set[str] = set()
        self._bar = rich.progress.Progress(
            rich.progress.TextColumn("{task.description}", markup=False),
            rich.progress.BarColumn(bar_width=20),
            rich.progress.TextColumn("{task.fields[figures]}"),
            console=rich.console.Console(stderr=True),
            transient=True,
            redirect_stdout=sys.stdout.isatty(),
            disable=not sys.stderr.isatty(),
        )
        self._task = self._bar.add_task("", total=None, figures="")

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def stage(self, description: str) -> None:
        self._bar.update(self._task, description=self._prefix + description)

    def warn(self, warnings: Iterable[str]) -> None:
        """Each is printed once, as soon as it is known."""
        for warning in warnings:
            if warning not in self._warned:
                self._warned.add(warning)
                print(f"innsat: {self._prefix}warning: {warning}", file=sys.stderr)

    def report(self, now: Standing) -> None:
        if self._announce and now.best not in (None, self.announced):
            self.announced = now.best
            print(f"o {now.best}", flush=True)
        figures = {"unsatisfied": now.unsatisfied or None, "best": now.best, "bound": now.bound}
        parts = [f"{name} {value}" for name, value in figures.items() if value is not None]
        line = ", ".join([*parts, f"{max(0, now.seconds_left):.0f} s left"])
        self._bar.update(self._task, total=1, completed=now.fraction, figures=line)
