"""How good an assignment is."""

from typing import NamedTuple


class Score(NamedTuple):
    """Lower is better: broken hard constraints first, then soft weight or colours used."""

    unsatisfied: int
    cost: int = 0
