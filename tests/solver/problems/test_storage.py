import io
from dataclasses import fields, is_dataclass

import numpy as np
import pytest

import solver
from solver.formats import storage
from solver.problems import HARD, Formula, Graph, WeightedFormula

FORMULA = Formula.of([[1, -2], [], [3]], 4)
PROBLEMS = [
    FORMULA,
    Formula.of([[1], [-2], [3]], 4),
    Formula.of([[1, -2], [], [3]], 5),
    Formula.of([]),
    WeightedFormula(FORMULA, np.array([HARD, 2**62, 1])),
    Graph(3, np.array([[0, 1], [1, 2]], np.int32)),
    Graph(2, np.empty((0, 2), np.int32)),
    solver.read({"domains": {"a": [1, "1"], "é\n": [2**63 - 1]}, "constraints": []}).problem,
    solver.read("examples/roster.json").problem,
    solver.read(b"* #variable= 2\nmax: +2 x1 x2 +1 ;\n@a +1 x1 +1 ~x2 >= 1 ;\n").problem,
]


def as_bytes(problem):
    return b"".join(storage.encode(problem))


def assert_same(decoded, original):
    assert type(decoded) is type(original)
    if isinstance(original, np.ndarray):
        np.testing.assert_array_equal(decoded, original, strict=True)
        assert decoded.flags.carray  # Otherwise numba would compile every kernel again.
    elif hasattr(original, "_fields"):
        for one, other in zip(decoded, original, strict=True):
            assert_same(one, other)
    elif is_dataclass(original):
        for field in fields(original):
            assert_same(getattr(decoded, field.name), getattr(original, field.name))
    else:
        assert decoded == original


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_problem_comes_back_as_it_was(problem):
    assert_same(storage.decode(io.BytesIO(as_bytes(problem))), problem)


def test_only_equal_problems_share_an_id():
    assert len({storage.identify(problem) for problem in PROBLEMS}) == len(PROBLEMS)
    assert storage.identify(Formula.of(list(FORMULA), 4)) == storage.identify(FORMULA)


def test_a_newer_format_is_refused():
    newer = as_bytes(FORMULA).replace(b'"format":3', b'"format":4')
    with pytest.raises(ValueError, match=r"format 4.*upgrade"):
        storage.decode(io.BytesIO(newer))


def test_bytes_that_are_cut_short_are_refused():
    with pytest.raises(ValueError, match="cut short"):
        storage.decode(io.BytesIO(as_bytes(FORMULA)[:-1]))
