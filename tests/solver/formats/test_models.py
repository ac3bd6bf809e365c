import io
import json

import numpy as np
import pytest
from jsonschema import Draft202012Validator

from solver import formats
from solver.check import models
from solver.errors import InputError
from solver.formats import storage
from solver.formats.json import schema
from solver.problems.question import Choices, Question
from solver.reductions.conditioning import condition

CAR = {
    "domains": {
        "engine": ["petrol", "ev"],
        "towbar": "bool",
        "roof": "bool",
        "seats": {"min": 2, "max": 7},
    },
    "constraints": [
        {"name": "no towing on battery", "rule": "implies(engine == 'ev', not towbar)"},
        {"rule": "seats + 2 * roof <= 7"},
        {"name": "weight", "type": "linear", "terms": {"seats": 20, "towbar": 35}, "max": 150},
        {"name": "would like to tow", "rule": "towbar", "weight": 5},
        {"type": "forbidden", "scope": ["roof", "seats"], "tuples": [[1, 2]], "weight": 2},
    ],
    "minimize": "40 * roof - 3 * seats",
}
VALIDATOR = Draft202012Validator({"properties": schema.properties()})


def read(document, **options):
    return formats.read_document(document, **options).problem


def values_of(problem, **named):
    pairs = zip(problem.names, problem.domains, strict=True)
    return np.array([domain.index(named[name]) for name, domain in pairs])


@pytest.mark.parametrize(
    ("values", "broken", "hard", "penalty", "value"),
    [
        (("ev", False, False, 7), [3], 0, 5, -21),
        (("petrol", True, False, 5), [], 0, 0, -15),
        (("ev", True, True, 6), [0, 1, 2], 3, 0, 22),
        (("ev", False, True, 2), [3, 4], 0, 7, 34),
    ],
)
@pytest.mark.parametrize(("key", "sign"), [("minimize", 1), ("maximize", -1)])
def test_the_checker_counts_as_the_model_says(values, broken, hard, penalty, value, key, sign):
    problem = read({**CAR, "minimize": None, key: CAR["minimize"]}, strict=True)
    named = dict(zip(problem.names, values, strict=True))
    indices = values_of(problem, **named)
    assert repr(problem.answer(indices)) == repr(named)
    assert (models.broken(problem.dag, indices), models.penalty(problem.dag, indices)) == (
        broken,
        penalty,
    )
    unsatisfied, cost = models.score(problem.dag, indices)
    assert (unsatisfied, problem.objective_of(cost)) == (hard, value + sign * penalty)


def test_a_fixed_copy_keeps_its_costs():
    problem = read(CAR)
    fixed = condition(problem, Question(Choices.of([(1, 1), (3, 2)]), [], np.arange(0))).problem
    assert fixed.domains[1::2] == ((True,), (4,))
    assert models.score(fixed.dag, np.zeros(4, int)) == models.score(
        problem.dag, np.array([0, 1, 0, 2])
    )
    assert [problem.label(place) for place in range(3)] == ["no towing on battery", 1, "weight"]


def test_a_model_is_written_and_stored_as_it_was_read():
    stored = b"".join(storage.encode(read(CAR)))
    problem = storage.decode(io.BytesIO(stored))
    assert b"".join(storage.encode(problem)) == stored
    assert json.loads(b"".join(formats.write.dimacs(problem))) == CAR
    VALIDATOR.validate(CAR)


def test_a_wide_range_takes_no_memory_and_is_counted_exactly():
    row = {"type": "linear", "terms": {"n": 999}, "max": 999 * 10**15 - 1}
    table = {"type": "forbidden", "scope": ["n"], "tuples": [["text"], [10**15 - 1]]}
    problem = read({"domains": {"n": {"min": 0, "max": 10**15}}, "constraints": [row, table]})
    assert [models.broken(problem.dag, np.array([10**15 - i])) for i in range(3)] == [[0], [1], []]


@pytest.mark.parametrize("fixed", [["ev"], [True], {"min": 3, "max": 3}])
def test_strict_takes_tables_that_name_other_values_of_a_fixed_variable(fixed):
    table = {"type": "allowed", "scope": ["a"], "tuples": [["petrol"], [0]]}
    problem = read({"domains": {"a": fixed}, "constraints": [table]}, strict=True)
    assert models.broken(problem.dag, np.array([0])) == [0]


def test_a_table_takes_true_and_false_for_a_boolean():
    table = {"type": "allowed", "scope": ["a"], "tuples": [[True]]}
    problem = read({"domains": {"a": [True, False]}, "constraints": [table]}, strict=True)
    assert [models.broken(problem.dag, np.array([i])) for i in range(2)] == [[0], []]


def linear(**fields):
    return {"constraints": [{"type": "linear", "terms": {"seats": 1}, "max": 3} | fields]}


SHAPE_FAULTS = [
    ({"domains": {"n": {"min": 0}}}, "/domains/n", "needs `max`, as a whole number"),
    ({"domains": {"n": {"min": 0, "max": 0.5}}}, "/domains/n/max", "not 0.5"),
    (
        {"domains": {"n": {"min": 0, "max": 9, "step": 2}}},
        "/domains/n/step",
        "unexpected key 'step'",
    ),
    ({"domains": {"n": {"min": 0, "max": 10**16}}}, "/domains/n/max", "1,000,000,000,000,000 "),
    ({"constraints": [{"rule": 1}]}, "/constraints/0/rule", "needs `rule`, as a string"),
    (linear(wieght=1), "/constraints/0/wieght", "Did you mean 'weight'?"),
    (linear(weight=-1), "/constraints/0/weight", "a `weight` from 0"),
    (linear(weight=True), "/constraints/0/weight", "a number, not True"),
    (linear(name=3), "/constraints/0/name", "needs `name`, as a string"),
    (linear(terms=[["seats", 1]]), "/constraints/0/terms", "as an object"),
    (linear(terms={"seats": "2"}), "/constraints/0/terms/seats", "not a number"),
    ({"minimize": {"seats": 1}}, "/minimize", "should be an expression"),
]
OTHER_FAULTS = [
    ({"domains": {"a/b": "boolean"}}, "/domains/a~1b", '"bool" or'),
    ({"domains": {"n": {"min": 1, "max": 0}}}, "/domains/n", "is empty"),
    (linear(max=None), "/constraints/0", "needs `min`, `max` or both"),
    (linear(terms={"seat": 1}), "/constraints/0/terms", "Did you mean 'seats'?"),
    (linear(terms={"engine": 1}), "/constraints/0/terms/engine", "has text among its values"),
    (linear(terms={"seats": 10**18}), "/constraints/0", "could pass the limit"),
    (linear(max=2**64), "/constraints/0", "could pass the limit"),
    (linear(weight=10**18), None, "The weights and the objective together"),
    ({"maximize": "seats"}, "/minimize", "does not go with `maximize`"),
    ({"minimize": "2 * seat"}, "/minimize", "`minimize`, column 5: 'seat' is not in"),
]


@pytest.mark.parametrize(("change", "pointer", "fault"), SHAPE_FAULTS + OTHER_FAULTS)
def test_a_fault_is_pointed_at(change, pointer, fault):
    with pytest.raises(InputError) as refusal:
        read(CAR | change)
    assert fault in refusal.value.detail
    assert refusal.value.pointer == pointer


@pytest.mark.parametrize("change", [change for change, *_ in SHAPE_FAULTS])
def test_the_published_schema_refuses_the_same_shapes(change):
    assert not VALIDATOR.is_valid(CAR | change)
