from itertools import islice

from solver.portfolios.scheduler import delayed, for_this_thread, interleave
from solver.run.findings import Findings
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
