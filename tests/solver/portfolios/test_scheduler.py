from itertools import islice

import numpy as np
import pytest

from solver.portfolios.scheduler import (
    BOOST,
    PATIENCE,
    Reward,
    delayed,
    for_this_thread,
    interleave,
)
from solver.problems.score import Score
from solver.run.findings import Findings, Solution
from solver.run.run import Run
from solver.run.search import limited


def steps(log, name, cost, count=10**9):
    try:
        for _ in range(count):
            log.append(name)
            yield cost
    finally:
        log.append(f"{name} closed")


def test_time_is_shared_by_weight_whatever_the_slices_cost():
    log = []
    list(islice(interleave([(3, steps(log, "a", 1)), (1, steps(log, "b", 10))]), 310))
    assert (log.count("a"), log.count("b")) == (300, 10)


def test_the_rest_go_on_when_one_ends_and_all_are_closed():
    log = []
    list(limited(interleave([(1, steps(log, "a", 1, 1)), (1, steps(log, "b", 1))]), 4))
    assert log == ["a", "b", "a closed", "b", "b", "b closed"]


def test_a_delayed_search_lets_the_others_go_first():
    log = []
    list(islice(interleave([(1, delayed(steps(log, "a", 1), 3)), (1, steps(log, "b", 1))]), 5))
    assert log[:4] == ["b", "b", "b", "a"]


def test_every_member_gets_a_thread_and_every_thread_a_member():
    def hands(threads):
        return [
            "".join(for_this_thread("abc", Run(Findings(), None, i), threads))
            for i in range(threads)
        ]

    assert hands(1) == ["abc"]
    assert hands(2) == ["ac", "b"]
    assert hands(5) == ["a", "b", "c", "a", "b"]


def post(findings, cost):
    findings.post(Solution("any", np.zeros(1, np.uint8), Score(0, cost)))


@pytest.mark.parametrize(
    ("bounds", "factor"),
    [
        pytest.param(range(0, 800, 40), BOOST, id="rising fast"),
        pytest.param(range(20), 1, id="rising slowly"),
        pytest.param([899, *[900] * 20], 1, id="stuck far off"),
        pytest.param([998, *[999] * 20], BOOST, id="stuck but near"),
    ],
)
def test_a_search_is_boosted_while_it_may_close_the_gap(bounds, factor):
    reward = Reward(Findings())
    post(reward.findings, 1000)
    search = (reward.findings.raise_bound("any", bound) or 1.0 for bound in bounds)
    for _ in bounds:
        reward.step(search)
    assert reward.factor == factor


def test_a_better_solution_counts_until_it_is_old_or_beaten():
    reward = Reward(Findings())
    search = (post(reward.findings, cost) or PATIENCE for cost in [9] * 10 + [8])
    factors = [reward.step(search) and reward.factor for _ in range(11)]
    assert factors == [BOOST] * 8 + [1, 1, BOOST]
    post(reward.findings, 7)
    assert reward.factor == 1


def test_a_trial_lasts_at_least_until_there_is_a_solution():
    log, reward = [], Reward(Findings(), boost=4, trial=8)
    shared = interleave([(1, steps(log, "a", 1)), (1, steps(log, "b", 1), reward)])
    list(islice(shared, 100))
    assert log.count("b") == 80
    post(reward.findings, 5)
    list(islice(shared, 110))
    assert log.count("b") == pytest.approx(80 + 8 + 50, abs=1)
