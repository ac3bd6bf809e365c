import threading
from contextlib import closing

import psutil
import pytest

import solver
from solver.engines.exact.cdcl import Cadical
from solver.generate import uniform
from solver.problems import Formula
from tests.support.formulas import pigeonhole


def finish(search):
    while True:
        try:
            next(search)
        except StopIteration as end:
            return end.value


def cadical_processes():
    children = psutil.Process().children()
    return {child for child in children if "child.py" in " ".join(child.cmdline())}


def test_assumptions_cores_and_later_clauses():
    with Cadical(3) as cadical:
        finish(cadical.add(Formula.of([[1, 2], [-2, 3]])))
        assert sorted(finish(cadical.solve(100, [-1, -3, 4])).core) == [-3, -1]
        assert finish(cadical.solve(100, [-1])).values.tolist() == [0, 1, 1]
        finish(cadical.add(Formula.of([[7], [-7]])))
        assert finish(cadical.solve(100)).satisfiable is False


def test_a_verdict_with_added_variables_does_not_abort():
    almost = Formula.of(list(pigeonhole(9))[1:])
    with Cadical(almost.variables, extend=True) as cadical:
        finish(cadical.add(almost))
        assert finish(cadical.solve(100_000)).satisfiable


def test_auto_proves_a_pigeonhole_formula():
    assert solver.solve(pigeonhole(10), seed=1).status == "UNSATISFIABLE"


def test_leaving_kills_the_process_in_mid_search():
    before = cadical_processes()
    with Cadical(2000) as cadical:
        finish(cadical.add(uniform(2000, 4.5, seed=1)))
        with closing(cadical.solve(10**9)) as search:
            next(search)
        (process,) = cadical_processes() - before
    assert not process.is_running()


def test_a_process_that_is_killed_is_an_error_not_an_answer():
    before, killed = cadical_processes(), threading.Event()

    def kill(progress):
        for process in set() if killed.is_set() else cadical_processes() - before:
            process.kill()
            killed.set()

    with pytest.raises(ChildProcessError):
        solver.solve(uniform(2000, 4.5, seed=1), algorithm="cdcl", on_progress=kill)
