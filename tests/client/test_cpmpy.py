from itertools import product

import cpmpy as cp
import numpy as np
import pytest
from cpmpy.expressions.utils import argval
from cpmpy.solvers.solver_interface import ExitStatus
from innsat_client import Client, ServiceError
from innsat_client.from_cpmpy import to_document

from solver import formats
from solver.check import models
from tests.support.rules import assignments

X, Y = cp.intvar(-1, 2, name="x[0]"), cp.intvar(0, 2, name="if")
P = cp.boolvar(name="it's")
USES = {
    "alone": (lambda constraint: constraint, lambda holds: holds),
    "negated": (lambda constraint: ~constraint, lambda holds: not holds),
    "reified": (lambda constraint: constraint == P, lambda holds: holds == P.value()),
}


def nested(depth):
    expression = X
    for _ in range(depth):
        expression = cp.max([expression, Y])
    return expression


@pytest.mark.parametrize(
    "constraint",
    [
        P.implies(X > Y) & (~P | (X != 1)),
        (2 * X - np.int64(3) * Y + ~P == -1) == P,
        cp.Xor([P, abs(X) == Y, cp.min([X, Y]) < 0]),
        -X * Y + X**2 >= 1,
        X // Y == 1,
        (X % Y == 0) | P,
        (cp.cpm_array([2, 0])[X] == Y) | P,
        cp.AllDifferent(X, Y),
        cp.AllDifferent(X, X),
        ~cp.AllDifferent(X + 1, Y, 2),
        cp.Table([X, P], [[2, 1], [7, 0], [-1, 0]]),
        cp.NegativeTable([X, ~P], [[2, 1]]),
        ~cp.Table([X, Y], [[2, 1]]),
        cp.Count([X, Y], 1) == P,
        cp.IfThenElse(P, X == 1, cp.InDomain(Y, [0, 2])),
        nested(60) == 1,
        cp.BoolVal(False),
        (X - 1) // (Y - 1) == X,
        (3 * X - 2) % (Y + 2) == -1,
        (X - 3) // -2 == (X + 5) % (Y - 3),
        cp.cpm_array([[1, X], [P, 0]])[X, Y] == 1,
        cp.AllDifferentExcept0(X // Y, Y, P),
        cp.Circuit(X, Y, 0),
        cp.Circuit(X, Y),
        cp.Inverse([X, Y], [1, 0]),
        cp.Inverse([X, 2], [Y, 1]),
        cp.Inverse([X, -1], [Y, 1]),
        cp.Table([X + Y, X, X], [[2, 1, 1], [2, 0, 1]]),
        cp.Regular([X, Y], [("a", 1, "b"), ("b", 0, "a"), ("b", 2, "b")], "a", ["b"]),
        cp.NoOverlap([0, Y], [2, X]),
        cp.NoOverlap([X, 1], [Y, 1], [2, 2]),
        cp.NoOverlapOptional([0, Y], [2, X], [2, 2], [True, P]),
        cp.Cumulative([0, Y], [2, X], demand=[1, P], capacity=1),
        cp.Cumulative([0, 1], [2, Y], [2, 2], [X, 1], X + P),
        cp.Cumulative([Y], [0], demand=1, capacity=X),
        cp.CumulativeOptional([0, Y], [2, 1], [2, 2], [1, X], 2, [X > -1, P]),
    ],
    ids=lambda constraint: str(constraint)[:40],
)
@pytest.mark.parametrize("use", USES)
def test_a_constraint_keeps_exactly_its_solutions(constraint, use):
    write, holds = USES[use]
    expected = set()
    for values in product(range(-1, 3), range(3), (False, True)):
        X._value, Y._value, P._value = values
        expected |= {values} if holds(bool(argval(constraint))) else set()
    document = to_document(cp.Model(write(constraint)), [X, Y, P])
    assert len(document["constraints"]) == 1
    problem = formats.read_document(document).problem
    solutions = (each for each in assignments(problem) if not models.broken(problem.dag, each))
    answers = map(problem.answer, solutions)
    assert {(each[X.name], each[Y.name], each[P.name]) for each in answers} == expected


def test_global_constraints_are_sent_whole():
    a = cp.intvar(0, 3, shape=3, name="a")
    tasks = cp.NoOverlap(a, [1, 2, 1]), cp.Cumulative(a, [1, 2, 1], demand=1, capacity=2)
    document = to_document(cp.Model(cp.Circuit(a), *tasks))
    rules = [each["rule"].lstrip("(").partition("(")[0] for each in document["constraints"]]
    assert (rules, len(document["domains"])) == (["circuit", "no_overlap", "cumulative"], 3)


def test_a_constraint_too_long_for_one_rule_is_split(monkeypatch):
    monkeypatch.setattr("innsat_client.from_cpmpy.document.MAX_RULE_LENGTH", 30)
    a = cp.intvar(0, 3, shape=3, name="a")
    rules = [each["rule"] for each in to_document(cp.Model(cp.Increasing(a)))["constraints"]]
    assert rules == [f"(var('a[{i}]') <= var('a[{i + 1}]'))" for i in range(2)]


def test_solving_sets_the_values_and_the_status(client):
    distance = cp.cpm_array([[0, 1, 9, 4], [9, 0, 2, 9], [9, 9, 0, 3], [5, 9, 9, 0]])
    after = cp.intvar(0, 3, shape=4, name="after")
    model = cp.Model(cp.Circuit(after), minimize=sum(distance[i, after[i]] for i in range(4)))
    result = client.solve(model)
    assert (result.status, result.objective, model.objective_value()) == ("OPTIMUM", 11, 11)
    assert after.value().tolist() == [1, 2, 3, 0]
    assert result.values == {f"after[{i}]": (i + 1) % 4 for i in range(4)}
    assert model.status().exitstatus == ExitStatus.OPTIMAL

    model += after[0] == after[1]
    assert client.solve(model).status == "UNSATISFIABLE"
    assert (after[0].value(), model.status().exitstatus) == (None, ExitStatus.UNSATISFIABLE)


def test_questions_are_answered_in_the_terms_of_the_model(service):
    # Where Y is 0, the translation's variable for the quotient can take any value.
    model = cp.Model((X // Y == 2) | (Y == 0), X >= 1)
    with Client(service.url) as client:
        solutions = client.solutions(client.solve(model, solutions=100))
        assert sorted((each[X.name], each[Y.name]) for each in solutions) == [
            (1, 0),
            (2, 0),
            (2, 1),
        ]
        model += Y == 2
        assert "if == 2" in client.solve(model, explain=True).conflict["constraints"]


def test_the_result_lists_the_solutions(client):
    x, y = v = cp.intvar(0, 2, shape=2, name="v")
    listed = client.solve(cp.Model(x < y), solutions=10, over=v).solutions
    assert sorted((each["v[0]"], each["v[1]"]) for each in listed) == [(0, 1), (0, 2), (1, 2)]
    assert client.solve(cp.Model(x < y), solutions=10, over=[x]).count == 2


HOUR, AFTER = cp.intvar(-23, 23, name="hour"), cp.intvar(0, 2, shape=3, name="after")
LONG = cp.intvar(0, 1, shape=40, name="a long name")


@pytest.mark.parametrize(
    ("innocent", "guilty"),
    [
        ([(HOUR + 1) // 8 >= -5], [(HOUR + 1) // 8 == 1, HOUR == 3]),
        ([], [cp.Circuit(AFTER), AFTER[0] == 1, AFTER[1] == 0]),
        ([], [cp.Increasing(AFTER), AFTER[0] > AFTER[2]]),
        ([cp.sum(LONG) >= 0], [cp.sum(LONG) >= 40, cp.sum(LONG) <= 0]),
    ],
    ids=["shared", "circuit", "decomposed", "long"],
)
def test_a_conflict_names_each_guilty_constraint_once(service, innocent, guilty):
    with Client(service.url) as client:
        conflict = client.solve(cp.Model(innocent, guilty), explain=True).conflict
    assert (conflict["constraints"], conflict["minimal"]) == (list(map(str, guilty)), True)


def test_assumptions_may_be_written_with_variables(service):
    model = cp.Model(P | (X > 0))
    with Client(service.url) as client:
        assert client.solve(model, assume=[~P, X == 0]).status == "UNSATISFIABLE"
        assert client.solve(model, assume=[P, ~P]).status == "UNSATISFIABLE"
        assert client.solve(client.store(model), assume={X: [-1, 0]}).values[P.name] is True
        with pytest.raises(ValueError, match="does not fix one variable"):
            client.solve(model, assume=[X > Y])


def test_a_refusal_names_the_constraint_by_its_description(service):
    constraint = cp.intvar(0, 10**10) * cp.intvar(0, 10**10) > 1
    constraint.set_description("area")
    with Client(service.url) as client, pytest.raises(ServiceError, match="'area'") as refusal:
        client.solve(cp.Model(constraint))
    assert (refusal.value.pointer, bool(refusal.value.column)) == ("/constraints/0/rule", True)


@pytest.mark.parametrize(
    ("constraint", "fault"),
    [
        (X <= 1.5, "the fraction 1.5"),
        (cp.DirectConstraint("AddAllDifferent", ([X, Y],)), "cannot take"),
    ],
    ids=["fraction", "direct"],
)
def test_what_has_no_translation_is_refused(constraint, fault):
    with pytest.raises(ValueError, match=fault):
        to_document(cp.Model(constraint))
