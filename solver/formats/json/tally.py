"""What the reading of one model adds up: its size and its warnings."""

from solver.errors import TooLarge
from solver.limits import Limits

MIN_TERMS = 4096


class Tally:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.warnings: dict[str, str] = {}
        self._entries = 0
        # For what the rules expand to, of which some is made and not kept.
        self.max_terms = max(limits.max_literals // 4, MIN_TERMS)

    def warn(self, liberty: str, message: str) -> None:
        """Keep the first warning about each kind of liberty."""
        self.warnings.setdefault(liberty, message)

    def count(self, entries: int) -> None:
        self._entries += entries
        if self._entries > self.limits.max_literals:
            raise TooLarge(
                f"The domains and constraints hold more than {self.limits.max_literals:,} "
                "entries between them, which is the limit."
            )
