import cpmpy as cp
import innsat_client.cpmpy
import pytest
from cpmpy.solvers.solver_interface import ExitStatus

X, Y = V = cp.intvar(0, 3, shape=2, name="v")
P, Q, R = cp.boolvar(shape=3, name="b")


@pytest.fixture(autouse=True)
def url(service, monkeypatch):
    monkeypatch.setenv("INNSAT_URL", service.url)


def test_a_model_is_solved_by_the_name_of_the_solver():
    model = cp.Model(X < Y, maximize=X + Y)
    assert model.solve(solver="innsat", seed=1)
    assert (V.value().tolist(), model.status().exitstatus) == ([2, 3], ExitStatus.OPTIMAL)
    model += X > Y
    assert not model.solve(solver="innsat")
    assert (X.value(), model.status().exitstatus) == (None, ExitStatus.UNSATISFIABLE)


def test_a_model_may_have_no_variables():
    assert cp.Model().solve(solver="innsat")
    assert not cp.Model(False).solve(solver="innsat")
    assert cp.Model(True).solveAll(solver="innsat") == 1


def test_all_solutions_are_listed_over_several_jobs(monkeypatch):
    monkeypatch.setattr(innsat_client.cpmpy, "SOLUTIONS_PER_JOB", 4)
    model, seen = cp.Model(X < Y), []
    assert model.solveAll("innsat", display=lambda: seen.append(tuple(V.value()))) == 6
    assert sorted(seen) == [(x, y) for x in range(4) for y in range(x + 1, 4)]
    assert model.status().exitstatus == ExitStatus.OPTIMAL
    assert model.solveAll("innsat", solution_limit=5) == 5
    assert model.status().exitstatus == ExitStatus.FEASIBLE


def test_a_core_holds_assumptions_that_clash():
    solver = cp.SolverLookup.get("innsat", cp.Model(P.implies(X > 2), Q | (X < 1)))
    assert not solver.solve(assumptions=[P, ~Q, R], explain=True)
    assert list(map(str, solver.get_core())) == [str(P), str(~Q)]
    assert not solver.solve(assumptions=[R, ~R])
    assert list(map(str, solver.get_core())) == [str(R), str(~R)]
    assert solver.solve(assumptions=[P, ~R])
    assert (X.value(), Q.value(), R.value()) == (3, True, False)
    with pytest.raises(ValueError, match="core only after"):
        solver.get_core()


def test_a_hint_that_is_a_solution_is_kept():
    solver = cp.SolverLookup.get("innsat", cp.Model(X != Y, P | Q))
    solver.solution_hint([V, ~P, Q], [[3, 1], 1, 1])
    assert solver.solve()
    assert (V.value().tolist(), P.value()) == ([3, 1], False)
