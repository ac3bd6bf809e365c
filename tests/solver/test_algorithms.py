import pytest

from solver.algorithms import parse_parameters
from solver.errors import InputError
from solver.limits import Limits


@pytest.mark.parametrize(
    ("given", "says"),
    [
        ({"algorithm": "magic"}, "'magic' does not exist. Choose one of: auto"),
        ({"algorithm": ["inn"]}, "does not exist"),
        ({"algorithm": "walk", "cooling": 0.9}, "walk has no parameter 'cooling'"),
        ({"time_limit": "nan"}, "`time_limit` cannot be 'nan'"),
        ({"time_limit": 86_401}, "at most 86400 seconds"),
        ({"threads": True}, "`threads` cannot be True"),
        ({"seed": -1}, "`seed` cannot be -1"),
        ({"algorithm": "inn", "t_end": 5e-324}, "cannot be so close to 0"),
        ({"initial": [1.5]}, r"`initial` cannot be \[1.5\]"),
        ({"initial": [1, False]}, "only whole numbers and names"),
        ({"initial": [4]}, "holds 4, but variables run from 1 to 3"),
        ({"initial": [2, -2]}, "holds both"),
    ],
)
def test_a_bad_parameter_is_named(given, says):
    with pytest.raises(InputError, match=says):
        parse_parameters("cnf", 3, given)


def test_an_algorithm_for_another_kind_lists_those_that_fit():
    with pytest.raises(InputError, match=r"does not fit a problem of kind graph.*inn"):
        parse_parameters("graph", 3, {"algorithm": "gsat"})


@pytest.mark.parametrize("initial", ["1 -2", "1,-2", "[1, -2]", "v 1 -2 0", [1, -2, 0]])
def test_initial_is_read_as_people_write_it(initial):
    assert parse_parameters("cnf", 3, {"initial": initial}).initial == [1, -2]


def test_the_default_time_limit_yields_to_a_lower_cap():
    assert parse_parameters("cnf", 3, {}, Limits(max_time_limit=5)).time_limit == 5
