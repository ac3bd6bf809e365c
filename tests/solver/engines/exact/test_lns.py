from collections import deque
from contextlib import closing
from itertools import combinations, permutations

import numpy as np
from pysat.solvers import Glucose4

from solver.engines.exact import lns
from solver.engines.exact.children.maxsat.neighbourhoods import Neighbourhoods
from solver.engines.exact.children.maxsat.sat import Sat
from solver.layouts.weighted import WeightedClauses
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import SLICE, finish, limited
from tests.support.maxsat import weighted

SIZE = 7
AT = np.arange(1, SIZE**2 + 1).reshape(SIZE, SIZE)  # That a lesson is at an hour.
LINES = [*AT.tolist(), *AT.T.tolist()]
TIMETABLE = [*LINES, *([-a, -b] for line in LINES for a, b in combinations(line, 2))]
DIAGONAL = np.eye(SIZE, dtype=np.uint8).ravel()


def started(problem, values):
    clauses, run = WeightedClauses.of(problem), Run(Findings(), np.random.default_rng(1))
    run.offer("start", values, *clauses.score(values))
    return lns.search(clauses, run), run.findings


def test_neighbourhoods_alone_reach_the_optimum_and_claim_no_bound():
    prices = np.random.default_rng(1).integers(1, 30, AT.shape)
    least = min(prices[range(SIZE), hours].sum() for hours in permutations(range(SIZE)))
    problem = weighted(TIMETABLE, [(int(prices.flat[v - 1]), [-int(v)]) for v in AT.flat])
    search, findings = started(problem, DIAGONAL)
    findings.good_enough = least
    finish(limited(search, 100 * SLICE))
    assert (findings.best.engine, findings.best.score, findings.bound) == ("lns", (0, least), 0)


def test_it_ends_where_a_solution_has_no_decisions():
    search, findings = started(weighted([[1, 2, 3]], [(1, [-1])]), np.ones(3, np.uint8))
    with closing(search):
        assert sum(search) < SLICE
    assert findings.best.engine == "start"


def test_only_decisions_are_kept():
    follower = SIZE**2 + 1
    with Glucose4(bootstrap_with=[*TIMETABLE, [-1, follower]]) as solver:
        neighbourhoods = Neighbourhoods(Sat(solver), follower, seed=1)
        deque(neighbourhoods.probe(), maxlen=0)
        assert neighbourhoods.move_to(bytes([*DIAGONAL, 1])) == SIZE
        kept = [neighbourhoods.keep(0.3) for _ in range(30)]
    assert set().union(*kept) == set(AT.diagonal())
    assert max(map(len, kept)) == SIZE - 2
