"""The ways in which users write a question, and what they are told of a slip."""

import numpy as np
import pytest

import solver
from solver.errors import InputError

CAR = """c 1 ev
c 2 towbar
c 3 roof rack
c varname 4 x_{1,2}
p cnf 5 3
-1 -2 0
-3 2 0
4 5 0
"""
MODEL = {
    "domains": {"engine": ["petrol", "ev"], "seats": [2, 4], "a=b": ["x=y", "dark red"]},
    "constraints": [{"type": "forbidden", "scope": ["engine", "seats"], "tuples": [["ev", 4]]}],
}
TRIANGLE = "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"


@pytest.mark.parametrize(
    ("assume", "clashing"),
    [
        ("1 3 5", [1, 3]),
        ("v 1 3 -5 0", [1, 3]),
        ("[1, 3, 5]", [1, 3]),
        ("1,3,5", [1, 3]),
        (np.array([5, 1, 3]), [1, 3]),
        ((each for each in (1, 3)), [1, 3]),
        ('ev "roof rack" -x_{1,2}', ["ev", "roof rack"]),
        ("ev,towbar", ["ev", "towbar"]),
        (["roof rack", "-towbar", 5], ["roof rack", "-towbar"]),
        ('["roof rack", 1]', ["roof rack", 1]),
        ("-x_{1,2} -5 ev", ["-x_{1,2}", -5]),
        ({"ev": True, "towbar": True, "5": False}, {"ev": True, "towbar": True}),
        ("ev -1", ["ev", -1]),
    ],
)
def test_a_conflict_has_the_assumptions_as_they_were_written(assume, clashing):
    assert solver.solve(CAR, assume=assume).conflict == {"assumptions": clashing}


def test_answers_in_names():
    result = solver.solve(CAR, assume="ev -5", forced=True, names=True)
    assert result.values == {"ev": True, "towbar": False, "roof rack": False, "x_{1,2}": True}
    assert result.forced == ["ev", "-towbar", "-roof rack", "x_{1,2}", "-5"]


def test_over_defaults_to_what_the_file_shows():
    shown = f"c p show 1 2 0\n{CAR}"
    assert sorted(solver.solve(shown, solutions=9).solutions) == [[-1, -2], [-1, 2], [1, -2]]
    assert solver.solve(shown, solutions=9, over="towbar").count == 2
    assert solver.solve(f"c p show 0\n{CAR}", solutions=9).solutions == [[]]
    assert solver.solve(CAR, solutions=9, over="01 2 0").count == 3


@pytest.mark.parametrize("over", ["0", "1 0", "02", "x 02"])
def test_over_takes_names_that_look_like_numbers(over):
    document = {"domains": {name: [1, 2] for name in ("x", "0", "1", "02")}, "constraints": []}
    assert list(solver.solve(document, forced=True, over=over).possible) == over.split()


@pytest.mark.parametrize(
    ("assume", "clashing"),
    [
        ({"engine": "ev", "seats": 4, "a=b": "x=y"}, {"engine": "ev", "seats": 4}),
        ('{"engine": "ev", "seats": "4"}', {"engine": "ev", "seats": "4"}),
        ('engine=ev a=b="dark red" seats=4', ["engine=ev", "seats=4"]),
        ("a=b=x=y seats=2 seats=4", ["seats=2", "seats=4"]),
    ],
)
def test_a_model_takes_an_object_or_pairs(assume, clashing):
    assert solver.solve(MODEL, assume=assume).conflict == {"assumptions": clashing}


def test_a_pair_is_cut_where_its_value_fits_its_name():
    model = {"domains": {"x": ["1", "1=2"], "x=1": "bool"}, "constraints": []}
    assert solver.solve(model, assume=["x=1=True", "x=1=2"]).values == {"x": "1=2", "x=1": True}
    with pytest.raises(InputError, match="gives 'x=1' the value 'maybe'"):
        solver.solve(model, assume=["x=1=maybe"])
    qubo = {"qubo": [["x", "x=1", 1]]}
    assert solver.solve(qubo, assume=["x=1=1", "x=1"]).values == {"x": 1, "x=1": 1}


@pytest.mark.parametrize(
    ("problem", "given", "told"),
    [
        (CAR, {"assume": "-towbr"}, "'towbr', which is not a variable. Did you mean 'towbar'?"),
        (CAR, {"assume": "x_{1,3}"}, "Did you mean 'x_{1,2}'?"),
        (CAR, {"assume": "1 6"}, "holds 6, but variables run from 1 to 5"),
        (CAR, {"assume": "1 0 2"}, "holds 0, but"),
        (CAR, {"assume": [10**30]}, "but variables run from 1 to 5"),
        (CAR, {"assume": [1.5]}, "only whole numbers and names"),
        (CAR, {"assume": [True]}, "only whole numbers and names"),
        (CAR, {"assume": True}, "`assume` cannot be True"),
        (CAR, {"assume": "{ev}"}, "starts like a JSON object"),
        (CAR, {"assume": {"ev": "maybe"}}, "true or false"),
        (CAR, {"forced": True, "over": "EV"}, "Did you mean 'ev'?"),
        (CAR, {"forced": True, "over": "-1"}, "variables run from 1 to 5"),
        (CAR, {"over": "ev"}, "only with `solutions`, `samples` or"),
        (CAR, {"solutions": 0}, "`solutions` cannot be 0"),
        (CAR, {"solutions": 10**7}, "INNSAT_MAX_SOLUTIONS"),
        (CAR, {"solutions": 2, "algorithm": "inn"}, "one of: auto, cdcl, kissat."),
        (CAR, {"forced": True, "algorithm": "walk"}, "walk cannot answer `forced`"),
        ([[1]], {"assume": "ev"}, "The problem has no names."),
        ([[1]], {"names": True}, "names no variable"),
        (MODEL, {"assume": "engin=ev"}, "Did you mean 'engine'?"),
        (MODEL, {"assume": "engine=EV"}, "Did you mean 'ev'?"),
        (MODEL, {"assume": {"seats": 3}}, "It has: 2, 4."),
        (MODEL, {"assume": "engine"}, "`name=value`"),
        (TRIANGLE, {"assume": "1=4", "colors": 3}, "colours run from 1 to 3"),
        (TRIANGLE, {"assume": "4=1"}, "variables run from 1 to 3"),
        (TRIANGLE, {"assume": [f"1={i}" for i in range(1, 3002)]}, "3,000 different colours"),
        (TRIANGLE, {"solutions": 2}, "need a number of `colors`"),
    ],
)
def test_a_slip_is_named(problem, given, told):
    with pytest.raises(solver.InputError) as refusal:
        solver.solve(problem, **given)
    assert told in str(refusal.value)
