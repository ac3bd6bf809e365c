import numpy as np
import pytest

from solver.portfolios.boosts import while_closing, while_leading
from solver.problems.score import Score
from solver.run.findings import Findings, Solution

TRIAL = 100


def found(engine, unsatisfied, cost):
    findings = Findings()
    findings.post(Solution(engine, np.zeros(1, np.uint8), Score(unsatisfied, cost)))
    return findings


@pytest.mark.parametrize(
    ("bounds", "boosted"),
    [
        pytest.param(range(0, 800, 40), True, id="rising fast"),
        pytest.param(range(20), False, id="rising slowly"),
        pytest.param([900] * 20, False, id="stuck far off"),
        pytest.param([999] * 20, True, id="stuck but near"),
    ],
)
def test_a_search_keeps_its_boost_only_while_it_may_close_the_gap(bounds, boosted):
    findings = found("weights", 0, 1000)

    def search():
        for bound in bounds:
            findings.raise_bound("cores", bound)
            yield TRIAL / 2

    first, *_, last = while_closing(search(), findings, small_gap=2, trial=TRIAL)
    assert (first < TRIAL / 2, last < TRIAL / 2) == (True, boosted)


@pytest.mark.parametrize(
    ("engine", "unsatisfied", "boosted"),
    [("swaps", 0, True), ("swaps", 1, False), ("sa", 0, False)],
)
def test_the_engine_with_the_best_solution_is_boosted(engine, unsatisfied, boosted):
    (ticks,) = while_leading((each for each in [1.0]), found(engine, unsatisfied, 5), ["swaps"])
    assert (ticks < 1) == boosted
