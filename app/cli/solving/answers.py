"""What is asked of the solver, and what comes back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Request:
    files: list[str]
    kind: Any
    strict: bool
    lenient: bool
    change: dict[str, Any]  # `add`, `drop` and `data`.
    parameters: dict[str, Any]
    downloads: dict[str, Path]  # Where the `trace` and the `proof` go, if they are wanted.


class Answer(NamedTuple):
    """Its long parts are made only if they are printed."""

    summary: dict[str, Any]  # The result as the API shows it, with the seed and the warnings.
    details: Callable[[], dict[str, Any]]  # The assignment, and the solutions if there are any.
    text: Callable[[], Iterable[bytes]]  # An `o` line is a chunk of its own.


def stopped(when: str) -> Answer:
    """For a Ctrl-C that comes before there is any result."""
    text = f"c stopped {when}\ns UNKNOWN\n".encode()
    return Answer({"status": "UNKNOWN", "stop": "cancelled"}, dict, lambda: [text])
