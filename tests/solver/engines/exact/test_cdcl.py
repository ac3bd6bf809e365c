import threading
from contextlib import closing

import psutil
import pytest

import solver
from solver.engines.exact.cadical import PROGRAM, Cadical
from solver.generate import uniform
from solver.problems import Formula
from solver.run.search import finish
from tests.support.formulas import pigeonhole


def cadical_processes():
    """The copies at work, which are the children of the warm parent."""
    parents = [each for each in psutil.Process().children() if PROGRAM in each.cmdline()]
    return {copy for parent in parents for copy in parent.children()}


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
    with Cadical(2000) as cadical:
        finish(cadical.add(uniform(2000, 4.5, seed=1)))
        with closing(cadical.solve(10**9)) as search:
            next(search)
    assert psutil.wait_procs([cadical.child.process], timeout=30)[1] == []


def test_a_copy_knows_the_clauses_and_keeps_its_own_to_itself():
    with Cadical(2) as cadical:
        finish(cadical.add(Formula.of([[1, 2], [-1]])))
        with cadical.fork() as copy:
            finish(copy.add(Formula.of([[-2]])))
            assert finish(copy.solve(100)).satisfiable is False
        assert finish(cadical.solve(100)).values.tolist() == [0, 1]


def test_a_warm_parent_that_was_killed_is_started_again():
    with Cadical(1) as cadical:
        finish(cadical.add(Formula.of([[1]])))
        parent = cadical.child.process.parent()
        parent.kill()
        psutil.wait_procs([parent], timeout=30)
        assert finish(cadical.solve(100)).satisfiable
    assert solver.solve([[1], [-1]], algorithm="cdcl").status == "UNSATISFIABLE"


def test_a_process_that_is_killed_is_an_error_not_an_answer():
    before, killed = cadical_processes(), threading.Event()

    def kill(progress):
        for process in set() if killed.is_set() else cadical_processes() - before:
            process.kill()
            killed.set()

    with pytest.raises(ChildProcessError):
        solver.solve(uniform(2000, 4.5, seed=1), algorithm="cdcl", on_progress=kill)
