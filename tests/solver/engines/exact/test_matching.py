"""Plain cases are settled by propagation and matching, with no search."""

import numpy as np
import pytest

import solver
from solver.engines.exact import matching
from solver.layouts.tables import Tables
from solver.run.findings import Findings
from solver.run.run import Run
from tests.support.constraints import csp_of, cycle, ragged_csp, solutions


def all_different(*domains):
    named = {f"v{i}": list(domain) for i, domain in enumerate(domains)}
    return csp_of(named, ("all_different", named))


def settled(problem):
    run = Run(Findings(), np.random.default_rng(0))
    matching.settle(Tables.of(problem), run)
    return None if not run.findings.decided else not run.findings.refutation


@pytest.mark.parametrize(
    ("problem", "status", "engine"),
    [
        (all_different(*[range(100)] * 100), "SATISFIABLE", "matching"),
        (all_different(*[range(20)] * 21, range(30)), "UNSATISFIABLE", "counting"),
        (csp_of({"a": range(1000), "b": [1]}, ("allowed", "b", [])), "UNSATISFIABLE", "simplify"),
        (csp_of({"a": [1], "b": [1]}, ("forbidden", "ab", [[1, 1]])), "UNSATISFIABLE", "simplify"),
    ],
    ids=["permutation", "Hall set", "empty table", "contradiction"],
)
def test_a_plain_case_takes_no_search(problem, status, engine):
    result = solver.solve(problem)
    assert (result.status, result.engine, result.sweeps) == (status, engine, 1)


def test_an_odd_cycle_needs_three_colours_with_no_search():
    refuted, fewest = solver.solve(cycle(2001), colors=2), solver.solve(cycle(2001))
    assert (refuted.status, refuted.engine) == ("UNSATISFIABLE", "dsatur")
    assert (fewest.colors, fewest.bound, fewest.sweeps) == (3, 3, 2)


def test_one_all_different_is_always_decided_as_by_brute_force():
    rng = np.random.default_rng(1)
    for _ in range(150):
        problem = all_different(
            *(rng.permutation(6)[: rng.integers(2, 4)].tolist() for _ in "abcdef")
        )
        assert settled(problem) == bool(solutions(problem))


def test_what_is_settled_agrees_with_brute_force():
    problems = [ragged_csp(4, 8, seed) for seed in range(60)]
    verdicts = {(settled(each), bool(solutions(each))) for each in problems}
    assert {(True, True), (False, False)} <= verdicts
    assert not {(True, False), (False, True)} & verdicts
