import numpy as np
import pytest

import solver
from solver.engines.exact.parity import eliminate, find_parities
from solver.layouts.clauses import normalise
from solver.problems import Formula
from solver.run.findings import Findings
from solver.run.run import Run
from tests.support.formulas import parities, satisfiable


def test_only_whole_parities_are_found():
    whole = list(parities([((3, 1, 2), 1), ((2, 4), 0)]))
    short_of_one = list(parities([((4, 5, 6), 0)]))[1:]
    formula = Formula.of(whole + short_of_one + short_of_one[:1])
    assert list(find_parities(normalise(formula))) == [([1, 3], 0), ([0, 1, 2], 1)]


def test_elimination_agrees_with_brute_force():
    rng, verdicts = np.random.default_rng(1), set()
    for _ in range(60):
        scopes = [rng.choice(7, rng.integers(2, 5), replace=False) + 1 for _ in range(7)]
        formula = parities([(scope, rng.integers(2)) for scope in scopes])
        findings = Findings()
        list(eliminate(normalise(formula), Run(findings, rng)))
        assert findings.settled
        assert satisfiable(formula) == (findings.refutation is None)
        verdicts.add(findings.refutation and findings.refutation.engine)
    assert verdicts == {None, "parity"}


@pytest.mark.parametrize(("odd", "status"), [(0, "SATISFIABLE"), (1, "UNSATISFIABLE")])
def test_auto_settles_a_tseitin_formula_that_resolution_cannot(odd, status):
    # Each variable is an edge, so it stands in two parities, and their sum must be even.
    ends = np.random.default_rng(1).permutation(np.repeat(np.arange(1, 401), 2)).reshape(-1, 4)
    scopes = [[edge for edge in set(row) if row.count(edge) == 1] for row in ends.tolist()]
    formula = parities([(scope, int(i < 50 + odd)) for i, scope in enumerate(scopes)])
    assert solver.solve(formula, seed=1).status == status
