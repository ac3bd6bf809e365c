"""The driver and the checker, against engines that misbehave."""

import threading
import time

import numpy as np
import pytest

from solver import algorithms
from solver.check import assignments as check
from solver.engines.engine import Engine
from solver.problems import Formula
from solver.problems.formula import as_literals
from solver.problems.parameters import FormulaParameters
from solver.problems.score import Score
from solver.run import threads
from solver.run.driver import Driver, Timing
from solver.run.findings import Solution
from solver.run.verdict import judge
from solver.solving import run
from tests.support.formulas import broken, ragged

FORMULA = Formula.of([[1], [2], [-3]])


@pytest.fixture
def drive(monkeypatch):
    def drive(search, **given):
        engine = Engine("odd", ("cnf",), "", FormulaParameters, search, lambda: None)
        monkeypatch.setattr(algorithms, "ENGINES", (engine,))
        return run(FORMULA, FormulaParameters(algorithm="odd", **given))

    return drive


def offering(values, unsatisfied):
    def search(formula, parameters, run):
        run.offer("odd", np.array(values, np.uint8), unsatisfied)
        yield 1.0

    return search


def test_a_false_solution_is_never_passed_on(drive):
    with pytest.raises(RuntimeError, match="checker refused"):
        drive(offering([0, 0, 0], 0))


def test_a_checked_solution_overrules_a_false_bound(drive, caplog):
    def search(formula, parameters, run):
        run.bound("odd", 1)
        yield from offering([1, 1, 0], 0)(formula, parameters, run)

    assert drive(search).status == "SATISFIABLE"
    assert "disproves a claim by odd" in caplog.text


def test_the_count_is_the_checkers(drive):
    result = drive(offering([0, 0, 1], 1))
    assert (result.status, result.unsatisfied, result.stop) == ("UNKNOWN", 3, "exhausted")


def test_an_error_on_one_thread_stops_the_others_and_is_raised(drive):
    def search(formula, parameters, run):
        while run.thread == 0:
            yield 1.0
        raise MemoryError

    with pytest.raises(MemoryError):
        drive(search, threads=2)


def test_a_slice_that_never_ends_does_not_hold_up_the_answer(drive):
    released = threading.Event()

    def search(formula, parameters, run):
        released.wait()
        yield 1.0

    result = drive(search, time_limit=0.01, initial=[1, 2, 3])
    released.set()
    assert (result.stop, result.assignment.tolist()) == ("time_limit", [1, 2, 3])


def test_a_search_that_never_yields_is_made_to_end(drive, monkeypatch):
    monkeypatch.setattr(threads, "INTERRUPT_SECONDS", 0)
    ended = threading.Event()

    def search(formula, parameters, run):
        try:
            while True:
                time.sleep(0.001)
        finally:
            ended.set()
        yield 1.0

    assert drive(search, time_limit=0.01).stop == "time_limit"
    assert ended.wait(60)


def test_time_spent_on_loading_is_part_of_the_limit():
    parameters = FormulaParameters(algorithm="gsat", time_limit=3600)
    driver = Driver(FORMULA, parameters, timing=Timing(spent=3600))
    assert driver.drive(lambda _: (1.0 for _ in iter(int, 1)), lambda: False) == "time_limit"


def test_the_last_report_ignores_an_assignment_that_comes_after_the_verdict():
    parameters, reports = FormulaParameters(), []

    def judge_and_post_late(findings, log, stop):
        result = judge(FORMULA, parameters, findings, log, stop)
        findings.post(Solution("odd", np.array([1, 1, 0], np.uint8), Score(0)))
        return result

    driver = Driver(FORMULA, parameters, reports.append, judge=judge_and_post_late)
    driver.findings.post(Solution("odd", np.array([0, 0, 1], np.uint8), Score(3)))
    assert driver.conclude("cancelled").unsatisfied == reports[-1].best == 3


def test_the_checker_counts_as_a_plain_loop_does(monkeypatch):
    monkeypatch.setattr(check, "CLAUSES_AT_ONCE", 16)
    formula = Formula.of([[], *ragged(20, 100, seed=1), [], []])
    for values in np.random.default_rng(1).integers(2, size=(20, 20), dtype=np.uint8):
        assert check.score(formula, values).unsatisfied == broken(formula, as_literals(values))
