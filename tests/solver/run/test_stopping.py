import numpy as np
import pytest

import solver
from solver.errors import InputError
from solver.problems import Graph
from solver.problems.parameters import Parameters
from solver.problems.score import Score
from solver.run.findings import Findings, Solution
from solver.run.stopping import Patience, is_within_gap

RNG = np.random.default_rng(0)
PAIRS = [(a, b) for b in range(1, 201) for a in range(1, b) if RNG.random() < 0.3]
RULES = [{"rule": f"x{a} != x{b}", "weight": 1} for a, b in PAIRS]
HARD_TO_PROVE = {
    "wcnf": {"soft": [[1, [sign * a, sign * b]] for a, b in PAIRS for sign in (1, -1)]},
    "graph": {"edges": PAIRS},
    "csp": {"domains": {f"x{i}": "bool" for i in range(1, 201)}, "constraints": RULES},
    "maxcut": {"maxcut": [[a, b, 1] for a, b in PAIRS]},
}


def post(findings, unsatisfied, cost):
    findings.post(Solution("test", np.zeros(1), Score(unsatisfied, cost)))


def test_patience_counts_from_the_last_better_solution():
    findings = Findings()
    patience = Patience(5, findings)
    post(findings, 1, 0)
    assert [patience.has_run_out(now) for now in (0, 10)] == [False, False]
    post(findings, 0, 9)
    assert [patience.has_run_out(now) for now in (10, 14)] == [False, False]
    post(findings, 0, 8)
    assert [patience.has_run_out(now) for now in (16, 20, 21)] == [False, False, True]


@pytest.mark.parametrize(
    ("score", "within"), [((0, 110), True), ((0, 111), False), ((1, 100), False)]
)
def test_the_gap_is_a_share_of_the_bound(score, within):
    findings = Findings()
    findings.raise_bound("test", 100)
    post(findings, *score)
    assert is_within_gap(Graph(0, None), Parameters(gap=0.1), findings) == within


@pytest.mark.parametrize("kind", HARD_TO_PROVE)
def test_patience_ends_a_search(kind):
    result = solver.solve(HARD_TO_PROVE[kind], patience=0.05, seed=0)
    assert (result.status, result.stop) == ("SATISFIABLE", "patience")


@pytest.mark.parametrize("asked", [{}, {"assume": "1=1"}])
@pytest.mark.parametrize("kind", ["graph", "maxcut"])
def test_a_gap_ends_a_search(kind, asked):
    result = solver.solve(HARD_TO_PROVE[kind], gap=3, seed=0, **asked)
    figure = result.colors or result.objective
    assert (result.status, result.stop) == ("SATISFIABLE", "gap")
    assert 0 < abs(figure - result.bound) <= 3 * min(figure, result.bound)


def test_a_proof_counts_for_more_than_a_gap():
    result = solver.solve({"soft": [[1, [1]]]}, gap=1, patience=5)
    assert (result.status, result.stop) == ("OPTIMUM", "solved")


def test_a_result_with_no_solution_has_no_objective():
    odd = [{"rule": rule} for rule in ("a != b", "b != c", "a != c")]
    model = {"domains": dict.fromkeys("abc", "bool"), "constraints": odd, "minimize": "a"}
    reports = []
    result = solver.solve(model, algorithm="inn", on_progress=reports.append)
    assert (result.status, result.objective, reports[-1].objective) == ("UNKNOWN", None, None)


def test_a_list_of_solutions_takes_neither():
    with pytest.raises(InputError, match="does not go with `samples`"):
        solver.solve([[1]], samples=2, patience=1)
