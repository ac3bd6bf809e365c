from contextlib import closing
from itertools import islice

import numpy as np

from solver.engines.exact import swaps
from solver.layouts.weighted import WeightedClauses
from solver.run.findings import Findings
from solver.run.run import Run
from tests.support.maxsat import feasible, optimum, side_by_side


def test_moves_alone_reach_the_optimum():
    parts = [feasible(8, seed) for seed in range(3)]
    least = sum(map(optimum, parts))
    run = Run(Findings(), np.random.default_rng(1))
    with closing(swaps.search(WeightedClauses.of(side_by_side(parts)), run)) as search:
        for _ in islice(filter(None, search), 20_000):
            if run.findings.best and run.findings.best.score.cost <= least:
                break
    assert (run.findings.best.engine, run.findings.best.score) == ("swaps", (0, least))
