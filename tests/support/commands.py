"""What a run of the `innsat` command left behind."""

from typing import NamedTuple


class Outcome(NamedTuple):
    code: int | str  # Python prints a text to stderr, and exits with 1.
    out: str
    err: str

    def lines(self, mark):
        return [line[2:] for line in self.out.splitlines() if line.startswith(f"{mark} ")]
