"""Questions that are cut short, resumed, repeated, or answered falsely."""

import threading

import numpy as np
import psutil
import pytest

import solver
from solver import solving
from solver.algorithms import parse_parameters
from solver.generate import uniform
from solver.problems import HARD, Formula, WeightedFormula
from solver.questions import solutions
from solver.questions.cache import Cache
from solver.questions.loaded import Loaded
from solver.questions.oracle import Reply
from solver.questions.sat import enumeration
from solver.questions.sat.oracle import SatOracle
from solver.questions.sat.subsets import RotatedClauses
from tests.support.formulas import pigeonhole

LOOSE = uniform(40, 1.5, seed=1)


def ask(loaded, earlier=(), **given):
    problem = loaded.problem
    parameters = parse_parameters(problem.kind, problem.variables, given)
    return solving.run(loaded, parameters, earlier=earlier)


def guarded_pigeons():
    """Variable 1 is false in every solution, which is far too hard to prove. 2 is plainly true."""
    holes = [[x + 2 if x > 0 else x - 2 for x in clause] for clause in pigeonhole(14)]
    return [[2], *([-1, *clause] for clause in holes)]


def test_forced_gives_what_is_proved_by_a_cancel():
    cancel = threading.Event()

    def watch(progress):
        if (so_far := progress.snapshot()).forced and so_far.status == "SATISFIABLE":
            cancel.set()

    given = {"over": [1, 2], "on_progress": watch, "cancel": cancel, "seed": 1}
    result = solver.solve(guarded_pigeons(), forced=True, **given)
    assert (result.status, result.stop) == ("SATISFIABLE", "cancelled")
    assert (result.forced, result.complete) == ([2], False)


def test_a_conflict_that_is_cut_short_still_clashes_and_is_not_called_minimal():
    cancel = threading.Event()

    def watch(progress):
        if progress.snapshot().status == "UNSATISFIABLE":
            cancel.set()

    # Without the assumption -2, only the hard proof is left.
    given = {"on_progress": watch, "cancel": cancel, "seed": 1}
    result = solver.solve([[1], *guarded_pigeons()], assume=[-2], explain=True, **given)
    assert (result.status, result.stop) == ("UNSATISFIABLE", "cancelled")
    assert result.conflict["assumptions"] == [-2]
    assert 2 in result.conflict["constraints"]
    assert not result.conflict["minimal"]


def test_with_no_optimum_proved_the_best_is_the_one_solution():
    cancel, formula = threading.Event(), uniform(300, 9, seed=1)
    problem = WeightedFormula(formula, np.ones(formula.clauses, np.int64))
    given = {"on_progress": lambda progress: progress.best == 0 and cancel.set(), "cancel": cancel}
    result = solver.solve(problem, solutions=5, seed=1, **given)
    assert (result.status, result.count, result.complete) == ("SATISFIABLE", 1, False)
    assert result.solutions == [result.assignment.tolist()]


def test_a_first_guess_that_is_a_solution_is_listed():
    result = solver.solve([[1, 2]], assume=[1], solutions=5, time_limit=1e-9, seed=1)
    assert (result.status, result.count, result.complete) == ("SATISFIABLE", 1, False)
    assert result.solutions == [result.assignment.tolist()]


@pytest.mark.parametrize("weighted", [False, True])
def test_a_resumed_run_gives_the_rest(weighted):
    problem = Formula.of([*uniform(10, 1.5, seed=1), [1], [2], [3]])
    if weighted:
        problem = WeightedFormula(problem, np.array([HARD] * 15 + [1, 2, 4]))
    whole = ask(Loaded(problem), solutions=1000, seed=1)
    rows = whole.streams["solutions"]
    rest = ask(Loaded(problem), [rows[:2], rows[2:5]], solutions=1000, seed=2)
    assert (rest.count, rest.complete) == (whole.count, True)
    assert sorted(rest.streams["solutions"].tolist()) == sorted(rows[5:].tolist())


def test_the_list_stops_at_its_size_in_bytes(monkeypatch):
    monkeypatch.setattr(solutions, "MAX_BYTES", 50)
    result = solver.solve(LOOSE, solutions=100)
    assert (result.count, result.complete) == (10, False)
    assert "`over`" in result.warnings[0]


def test_earlier_questions_change_no_answer():
    problem, question = uniform(150, 4.0, seed=1), {"assume": [3, -7], "solutions": 20, "seed": 1}
    used = Loaded(problem)
    for other in range(1, 6):
        ask(used, assume=[other, -other - 9], forced=True, solutions=5, explain=True)
    first, later = (ask(each, **question) for each in (Loaded(problem), used))
    assert first.count == 20
    assert np.array_equal(first.streams["solutions"], later.streams["solutions"])


def test_a_loaded_solver_is_used_again_replaced_if_killed_and_ended_when_dropped():
    loaded = Loaded(LOOSE)

    def process():
        assert ask(loaded, assume=[1]).status == "SATISFIABLE"
        return loaded._template[1].cadical.child.process

    first = process()
    assert process() == first
    first.kill()
    psutil.wait_procs([first], timeout=30)
    second = process()
    assert second != first
    loaded = None
    assert psutil.wait_procs([second], timeout=30)[1] == []


def test_the_cache_keeps_the_newest_within_its_bytes():
    entries = {size: np.zeros(size) for size in (30, 40, 50, 101)}
    cache = Cache(100, 10)
    for size in 30, 40, 30, 50, 101:
        cache.put(size, entries[size])
    assert [size for size in entries if cache.get(size) is not None] == [30, 50]


def test_unused_variables_cost_no_solver_memory():
    loaded = Loaded(Formula.of([[1, 2_000_000], [-1]]))
    result = ask(loaded, assume=[-77], forced=True)
    assert (result.forced, result.complete) == ([-1, -77, 2_000_000], True)
    assert loaded._template[1].encoding.formula.variables < 100


def test_a_false_solution_in_a_list_fails_the_job(monkeypatch):
    monkeypatch.setattr(enumeration.Cubes, "free_variables", lambda *_: np.arange(8))
    with pytest.raises(RuntimeError, match="checker refused"):
        solver.solve(LOOSE, solutions=1000)


def test_a_false_witness_of_a_possible_value_fails_the_job(monkeypatch):
    def find_any(self, wanted, conflicts):
        yield 0.0
        values = np.zeros(2, np.uint8)
        values[wanted.variables] = wanted.values
        return Reply(True, values)

    monkeypatch.setattr(SatOracle, "find_any", find_any)
    with pytest.raises(RuntimeError, match="checker refused"):
        solver.solve([[1], [1, 2]], forced=True)


CHAIN = {
    "domains": {name: [0, 1, 2] for name in "abc"},
    "constraints": [
        {"rule": rule}
        for rule in ("a == 1", "implies(a == 1, b == 1)", "implies(b == 1, c == 1)", "c == 0")
    ],
}


@pytest.mark.parametrize("changes", [{}, {0: 0, 1: 1}])
@pytest.mark.parametrize(
    ("problem", "parameters"),
    [
        ([[1], [-1, 2], [-2]], {}),
        (CHAIN, {}),
        ({"edges": [[1, 2], [2, 3], [3, 4], [4, 5], [5, 1]]}, {"colors": 2}),
    ],
)
def test_false_evidence_of_a_minimal_conflict_fails_the_job(
    monkeypatch, problem, parameters, changes
):
    def rotate(self, member, witness, undecided):
        return [(other, changes) for other in undecided]

    monkeypatch.setattr(RotatedClauses, "rotate", rotate)
    with pytest.raises(RuntimeError, match="checker refused"):
        solver.solve(problem, explain=True, **parameters)


def test_evidence_that_drops_an_assumption_fails_the_job(monkeypatch):
    monkeypatch.setattr(RotatedClauses, "rotate", lambda *_: [(0, {0: 0, 1: 0})])
    with pytest.raises(RuntimeError, match="checker refused"):
        solver.solve([[-1, 2], [-2]], assume=[1], explain=True)
