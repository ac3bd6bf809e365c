"""The cheapest model, by cores, on a solver that goes on to be asked for the next cheapest.

No goal is ever hardened here, since that would lose the dearer models.
"""

from solver.arrays import UInt8s
from solver.engines.exact.cadical import Cadical
from solver.engines.exact.children.maxsat.objective import Objective
from solver.engines.exact.feasible import next_budget
from solver.problems import Formula
from solver.run.search import Computing

# Shrinking a core takes a call for each goal, so it is worth it only for small and easy ones.
LARGEST_CORE_TO_SHRINK, CONFLICTS_TO_SHRINK = 200, 300
PER_GOAL = 300  # Ticks of bookkeeping in each round.


def cheapest(cadical: Cadical, objective: Objective) -> Computing[UInt8s | None]:
    """A model of the least cost, or None if there is no model."""
    while True:
        yield from cadical.add(Formula.of(objective.take_new_clauses()))
        yield PER_GOAL * len(objective.weights)
        answer = yield from cadical.solve(next_budget(cadical), objective.assumed())
        if answer.satisfiable is False:
            core = sorted(answer.core, key=objective.weights.__getitem__, reverse=True)
            if not (core := (yield from _shrink(cadical, core))):
                return None
            objective.pay(core)
        elif answer.satisfiable and not objective.demand_more():
            return answer.values


def _shrink(cadical: Cadical, core: list[int]) -> Computing[list[int]]:
    """Drop the goals that the core is a core without, trying the last first."""
    if len(core) > LARGEST_CORE_TO_SHRINK:
        return core
    needed: list[int] = []
    while core and len(needed) + len(core) > 1:
        goal = core.pop()
        answer = yield from cadical.solve(CONFLICTS_TO_SHRINK, needed + core)
        if answer.satisfiable is False:
            core = [each for each in core if each in answer.core]
        else:
            needed.append(goal)
    return needed + core
