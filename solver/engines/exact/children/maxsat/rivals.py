"""At-most-one detection: find sets of goals that exclude each other by unit propagation.

Cores would need a round for each goal of such a set, and counters that hide its simple shape.
"""

from collections import defaultdict
from collections.abc import Iterator

from solver.engines.exact.children.maxsat.objective import Objective
from solver.engines.exact.children.maxsat.sat import Sat

MAX_IMPLIED = 3_000_000  # Literals that all the probes together may list.


def pay_for_rivals(sat: Sat, objective: Objective) -> Iterator[None]:
    """It must come before any core is paid for."""
    rivals: dict[int, set[int]] = defaultdict(set)
    opposites = {-goal for goal in objective.weights}
    impossible, listed = set(), 0
    for goal in list(objective.weights):
        if (implied := sat.implied(goal)) is None:
            impossible.add(goal)
            objective.pay([goal])
        else:
            for opposite in opposites.intersection(implied):
                rivals[goal].add(-opposite)
                rivals[-opposite].add(goal)
                sat.ticks += 300
            if (listed := listed + len(implied)) > MAX_IMPLIED:
                break
        yield

    free = set(rivals) - impossible
    for goal in sorted(free, key=lambda goal: len(rivals[goal])):
        if goal in free:
            clique = _grow(goal, rivals, free)
            free.difference_update(clique)
            if len(clique) > 1:
                objective.pay_all_but_one(clique)
            sat.ticks += 100 * len(clique) * len(rivals[goal])
            yield


def _grow(first: int, rivals: dict[int, set[int]], free: set[int]) -> list[int]:
    """Goals that share the most rivals with the first are likeliest to be of one large set."""
    clique, candidates = [first], rivals[first] & free
    for goal in sorted(candidates, key=lambda goal: -len(rivals[goal] & candidates)):
        if goal in candidates:
            clique.append(goal)
            candidates &= rivals[goal]
    return clique
