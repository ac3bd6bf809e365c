"""What is shown while a search runs."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, Self

if TYPE_CHECKING:
    from rich.progress import Progress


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
        self._bar = _new_bar() if sys.stderr.isatty() else None

    def __enter__(self) -> Self:
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def stage(self, description: str) -> None:
        self._show(description=self._prefix + description)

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
        self._show(total=1, completed=now.fraction, figures=line)

    def _show(self, **fields: Any) -> None:
        if self._bar:
            self._bar.update(self._bar.task_ids[0], **fields)


def _new_bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=20),
        TextColumn("{task.fields[figures]}"),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    )
    bar.add_task("", total=None, figures="")
    return bar
