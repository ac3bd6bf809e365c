"""The constraints of a model, and what answers call them.

A constraint that was written with `for` has a *member* for each turn of its loops, and any other
has one. Questions count in members.
"""

from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int64s
from solver.problems.domains import Value

# A decimal has the code -1 - 2 * (PLACES * (digits + MAX_LABEL) + places).
MAX_LABEL, PLACES = 10**17, 19


@dataclass(frozen=True, eq=False)
class Members:
    # For each constraint as it was written.
    names: dict[int, str]
    hard: NDArray[np.bool_]
    arities: Int64s  # How many loop values name one of its members.
    # For each member, the place of its constraint. Then all their loop values, as codes.
    places: Int64s
    codes: Int64s
    symbols: list[Value]  # The code 2k + 1 stands for the k-th of these, and 2n for the number n.

    def label(self, member: int) -> str | int:
        """Such as `rest[ann][3]`. A constraint without a name goes by its place."""
        place = self.places.item(member)
        name: str | int = self.names.get(place, place)
        if name in self._repeated:
            name = f"{name}#{place}"
        if not self.arities[place]:
            return name
        return f"{name}{''.join(f'[{key}]' for key in self.keys(member))}"

    def keys(self, member: int) -> list[Value]:
        """The values of its loops."""
        codes = self.codes[self._starts[member] : self._starts[member + 1]].tolist()
        return list(map(self._key, codes))

    def only(self, kept: NDArray[np.bool_]) -> Self:
        codes = self.codes[np.repeat(kept, self.arities[self.places])]
        return replace(self, places=self.places[kept], codes=codes)

    def with_hard(self, count: int) -> Self:
        """More constraints after these, each with one member and no name."""
        return replace(
            self,
            hard=np.append(self.hard, np.ones(count, bool)),
            arities=np.append(self.arities, np.zeros(count, np.int64)),
            places=np.append(self.places, len(self.hard) + np.arange(count)),
        )

    def _key(self, code: int) -> Value:
        if not code & 1:
            return code >> 1
        if code > 0:
            return self.symbols[code >> 1]
        digits, places = divmod(~code >> 1, PLACES)
        return f"{Decimal(digits - MAX_LABEL).scaleb(-places):f}"

    @cached_property
    def _starts(self) -> Int64s:
        return np.cumulative_sum(self.arities[self.places], include_initial=True)

    @cached_property
    def _repeated(self) -> set[str]:
        return {name for name, count in Counter(self.names.values()).items() if count > 1}
