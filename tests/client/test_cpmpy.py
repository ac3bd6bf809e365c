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
    ],
    ids=lambda constraint: str(constraint)[:40],
)
def test_a_constraint_keeps_exactly_its_solutions(constraint):
    expected = set()
    for values in product(range(-1, 3), range(3), (False, True)):
        X._value, Y._value, P._value = values
        expected |= {values} if argval(constraint) else set()
    problem = formats.read_document(to_document(cp.Model(X + Y + P >= -1, constraint))).problem
    solutions = (each for each in assignments(problem) if not models.broken(problem.dag, each))
    answers = map(problem.answer, solutions)
    assert {(each[X.name], each[Y.name], each[P.name]) for each in answers} == expected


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
