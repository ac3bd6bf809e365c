"""A moment of branch and bound, which settles small models before CP-SAT could be started.

On a large model it gets no further than propagation, which still finds plain contradictions.
"""

import numpy as np

from solver.arrays import Int64s
from solver.engines.exact.branch.bounds import EMPTIED, NARROWED, Box, propagate
from solver.kernels.jit import inline, kernel
from solver.model.flat import Flat
from solver.problems.nodes import NONE, UNLIMITED
from solver.run.run import Run
from solver.run.search import Search

NAME = "branch"
BUDGET, PER_SIZE = 3e6, 5  # Ticks.
MIN_PASSES, MAX_DEPTH = 4, 256


def search(flat: Flat, run: Run, budget: float = BUDGET) -> Search:
    if flat.reach() > UNLIMITED / 2:
        return  # With every indicator of a variable on at once, a sum would pass 64 bits.
    passes = max(int(budget / (PER_SIZE * flat.size)), MIN_PASSES)
    stack = np.empty((min(passes, MAX_DEPTH), 2, len(flat.lows)), np.int64)
    box = Box(flat.lows.copy(), flat.highs.copy(), flat.mins.copy(), flat.maxes.copy())
    best = np.empty(flat.variables, np.int64)
    cost, complete, left = _explore(flat, box, flat.prices(), stack, best, passes)
    if cost != NONE:
        run.offer(NAME, best, 0, cost)
    if complete:
        run.refute(NAME) if cost == NONE else run.bound(NAME, cost)
    if complete or cost != NONE:
        run.mark(NAME)
    yield (passes - left) * PER_SIZE * flat.size


@kernel
def _explore(
    flat: Flat, box: Box, prices: Int64s, stack: Int64s, best: Int64s, passes: int
) -> tuple[int, bool, int]:
    """Search depth first. Returns the least cost or NONE, whether it ended, and the passes left."""
    cost, depth = NONE, 0
    while passes:
        passes -= 1
        outcome = propagate(flat, box, UNLIMITED // 2 if cost == NONE else cost - 1)
        if outcome == NARROWED:
            continue
        if outcome != EMPTIED:
            variable = _narrowest(box, len(best))
            if variable != NONE:
                if depth == len(stack):
                    break
                _split(box, variable, prices[variable] < 0, stack[depth])
                depth += 1
                continue
            cost = box.sum_lows[-1]
            for variable in range(len(best)):
                best[variable] = box.lows[variable]
        if depth == 0 or cost == 0:
            return cost, True, passes
        depth -= 1
        for column in range(len(box.lows)):
            box.lows[column], box.highs[column] = stack[depth, 0, column], stack[depth, 1, column]
    return cost, False, passes


@inline
def _narrowest(box: Box, variables: int) -> int:
    chosen, least = NONE, UNLIMITED
    for variable in range(variables):
        width = box.highs[variable] - box.lows[variable]
        if width > 0 and width < least:
            chosen, least = variable, width
    return chosen


@inline
def _split(box: Box, variable: int, upper_first: bool, later: Int64s) -> None:
    """Keep one half of a variable's interval, and put a box with the other half in `later`."""
    for column in range(len(box.lows)):
        later[0, column], later[1, column] = box.lows[column], box.highs[column]
    middle = (box.lows[variable] + box.highs[variable]) // 2
    if upper_first:
        box.lows[variable], later[1, variable] = middle + 1, middle
    else:
        box.highs[variable], later[0, variable] = middle, middle + 1
