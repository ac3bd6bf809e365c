"""The cheapest assignments of a quadratic problem, for `solutions`."""

import heapq
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.arrays import Int64s, UInt8s, Values
from solver.engines.exact import dolls
from solver.layouts.glass import cost_of
from solver.problems import Quadratic
from solver.problems.question import Choices
from solver.run.search import Search

ROWS_AT_ONCE = 256


def list_cheapest(
    problem: Quadratic, assumed: Choices, over: Int64s, most: int, found: Callable[[Values], None]
) -> Search:
    """Pass on the `most` cheapest that differ on `over`, in order, once all of them are known."""
    problem = replace(problem, clamped=assumed)
    kept: dict[bytes, tuple[int, UInt8s]] = {}
    dearest: list[tuple[int, bytes]] = []  # A heap. Some of it has since been bettered.

    def rival() -> UInt8s | None:
        while dearest and kept.get(dearest[0][1], (None,))[0] != -dearest[0][0]:
            heapq.heappop(dearest)
        return kept[dearest[0][1]][1] if len(kept) >= most else None

    def keep(values: UInt8s) -> None:
        values[assumed.variables] = assumed.values
        key, cost = values[over].tobytes(), cost_of(problem, values)
        if key not in kept or cost < kept[key][0]:
            kept[key] = cost, values
            heapq.heappush(dearest, (-cost, key))
        if len(kept) > most:
            rival()
            del kept[heapq.heappop(dearest)[1]]

    yield from dolls.below(problem, rival, keep, varied=over)
    rows = np.array([values for _, values in sorted(kept.values(), key=lambda each: each[0])])
    for first in range(0, len(rows), ROWS_AT_ONCE):
        found(rows[first : first + ROWS_AT_ONCE])
        yield 0.0
