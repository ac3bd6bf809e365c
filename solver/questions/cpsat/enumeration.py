"""List a model's solutions with CP-SAT, cheapest first.

A call takes milliseconds even on a tiny model. So once the cheapest solution that is left is known,
one more call lists those that cost up to a margin more, and the margin grows while they are few.
"""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from solver.arrays import Int64s, Values
from solver.engines.exact.cpsat import CpSat
from solver.engines.exact.cpsat.text import any_of, booleans, linear
from solver.problems.nodes import NONE, UNLIMITED
from solver.run.search import Computing, Search

FIRST_BATCH, MAX_BATCH_VALUES = 8, 2**22
BATCH_WORK, BATCH_WORK_FACTOR = 0.1, 3  # A batch gets this, and this times what the optimum took.


class Lister:
    def __init__(self, cpsat: CpSat, over: Int64s, found: Callable[[Values], None]) -> None:
        self._cpsat, self._over, self._found = cpsat, over, found
        self._proto, self._flat = cpsat.proto, cpsat.proto.flat
        self._forbidden: set[tuple[int, ...]] = set()
        self._sides: dict[tuple[int, int], int] = {}  # Two Booleans: below an index, above it.

    def search(self, most: int) -> Search:
        cpsat, proto = self._cpsat, self._proto
        yield from cpsat.add(chain(proto.soft_rows(), proto.strict_excuses()))
        least, margin, batch = 0, 0, FIRST_BATCH
        # With no cost to bound, a linear relaxation would only use up a batch's work.
        style = {} if proto.objective() else {"linearization_level": 0}
        while True:
            cheapest = yield from cpsat.solve(proto.objective() + proto.costing(least, UNLIMITED))
            if cheapest.status == "INFEASIBLE":
                return
            first = proto.values_of(cheapest.solution)
            least = self._flat.score(first).cost
            yield from self._give(first[None])
            solutions, complete = yield from cpsat.enumerate(
                proto.costing(least, least + margin),
                batch,
                max_deterministic_time=BATCH_WORK + BATCH_WORK_FACTOR * cheapest.work,
                **style,
            )
            costs = np.array([self._flat.score(each).cost for each in solutions], np.int64)
            order = np.argsort(costs, kind="stable")
            new = yield from self._give(solutions[order if complete else costs == least])
            if complete:
                least += margin + 1
                margin = min(2 * margin + 1, UNLIMITED // 4) if 2 * new < batch else margin
            else:
                margin //= 4
            # Solutions that differ only outside `over` can fill a batch, so it follows the new.
            room = min(most, MAX_BATCH_VALUES // max(proto.variables, 1))
            batch = FIRST_BATCH + min(4 * new, room)

    def forbid(self, solutions: Values) -> Computing[None]:
        rows = dict.fromkeys(map(tuple, solutions[:, self._over].tolist()))
        new = [row for row in rows if row not in self._forbidden]
        self._forbidden.update(new)
        yield from self._cpsat.add(part for row in new for part in self._forbidding(row))

    def _give(self, solutions: Values) -> Computing[int]:
        """Returns how many were new."""
        before = len(self._forbidden)
        if len(solutions):
            self._found(solutions)
            yield from self.forbid(solutions)
        return len(self._forbidden) - before

    def _forbidding(self, row: tuple[int, ...]) -> Iterator[str]:
        flat, differences = self._flat, []
        for variable, index in zip(self._over.tolist(), row, strict=True):
            if (first := flat.indicators.item(variable)) != NONE:
                differences.append(~(first + index))
            elif flat.sizes[variable] <= 2:
                differences.append(~variable if index else variable)
            else:
                if (variable, index) not in self._sides:
                    side = self._proto.variables + 2 * len(self._sides)
                    self._sides[variable, index] = side
                    yield booleans(2)
                    for literal, least, most in (
                        (side, -1, index - 1),
                        (~side, index, UNLIMITED),
                        (side + 1, index + 1, UNLIMITED),
                        (~(side + 1), -1, index),
                    ):
                        yield linear([variable], [1], [least, most], [literal])
                differences += [self._sides[variable, index], self._sides[variable, index] + 1]
        yield any_of(differences)
