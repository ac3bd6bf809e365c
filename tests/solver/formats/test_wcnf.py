import pytest

from solver.errors import InputError
from solver.formats import read
from solver.problems import HARD
from tests.support.files import CLEAN, CLEAN_CLAUSES

CLAUSES = [[1, -2], [2], [-1]]
FORMS = {
    "with a top": (b"p wcnf 2 3 9\n9 1 -2 0\n3 2 0\n5 -1 0\n", [HARD, 3, 5]),
    "above the top": (b"p wcnf 2 3 9\n10 1 -2 0\n08 2 0\n0 -1 0\n", [HARD, 8, 0]),
    "all soft": (b"p wcnf 2 3\n9 1 -2 0\n3 2 0\n5 -1 0\n", [9, 3, 5]),
    "of 2022": (b"c no header\nh 1 -2 0\n3 2 0\n5 -1 0\n", [HARD, 3, 5]),
    "hard clauses last": (b"9 1 -2 0\n3 2 0 H -1 0\n", [9, 3, HARD]),
    "wrapped": (b"h\n1\n-2\n0 3\nc note\n2 0 5 -1\n0\n%\n0\n", [HARD, 3, 5]),
    "too heavy for a literal": (b"9000000000 1 -2 0\n3 2 0\n5 -1 0\n", [9 * 10**9, 3, 5]),
    "the greatest sum": (
        b"p wcnf 2 3 %d\n%d 1 -2 0\n%d 2 0\n1 -1 0\n" % (2**63, 2**63, 2**63 - 2),
        [HARD, 2**63 - 2, 1],
    ),
    "a top past 64 bits": (
        b"p wcnf 2 3 %d\n%d 1 -2 0\n3 2 0\n5 -1 0\n" % (10**30, 10**30),
        [HARD, 3, 5],
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    content, weights = FORMS[form]
    problem, warnings = read(content)
    assert (list(problem.formula), problem.weights.tolist(), warnings) == (CLAUSES, weights, ())


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (b"p wcnf 2 3 9\n9 1 -2\n3 2\n5 -1\n", "Each line"),
        (b"p wcnf 2 3 9000000000\n9000000000 1 -2\n3 2 0\n5 -1\n", "Each line"),
        (b"p wcnf 2 2 9\n9 1\n-2 0\n3 2 0\n5 -1 0\n", "says 2 clauses"),
        (b"h 1 -2 0\n3 2 0\n5 -1\n", "does not end in 0"),
        (b"h 1 -2 0\n3 2 0\n5 -1 0\n0\n", "stray 0"),
    ],
)
def test_the_tolerance_is_that_of_cnf(content, warning):
    problem, (given,) = read(content)
    assert (list(problem.formula), problem.weights.tolist()) == (CLAUSES, [HARD, 3, 5])
    assert warning in given


def test_a_large_weight_after_a_missing_zero_is_no_variable():
    problem = read(b"p wcnf 2 2\n1 1\n9000000000 2\n").problem
    assert (problem.variables, problem.weights.tolist()) == (2, [1, 9 * 10**9])


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (b"p wcnf 1 2\n1 1 0\n2.5 -1 0\n", 3, "'2.5' is not a weight"),
        (b"p wcnf 1 2\n1 1 0\n-2 -1 0\n", 3, "'-2' is not a weight"),
        (b"-2 -1 0\nh 1 0\n", 1, "'-2' is not a weight"),
        (b"p wcnf 1 1 2.5\n1 1 0\n", 1, "not a known header"),
        (b"h 1 0\n%d 1 0\n1 -1 0\n" % (2**63 - 1), 3, "more than 2\\^63 - 1"),
        (b"p wcnf 1 1 %d\n%d 1 0\n" % (10**30, 10**29), 2, "more than 2\\^63 - 1"),
        (b"h 1 0\n%d 1 0\n" % (2**64 + 1), 2, "more than 2\\^63 - 1"),
        (b"%d 1 0\n1 -1 0\n" % (2**63 - 1), 2, "more than 2\\^63 - 1"),
        (b"9000000000 1 0\n2.5 -1 0\n", 2, "'2.5' is not a weight"),
        (b"9000000000 1 0\n-2 -1 0\n", 2, "'-2' is not a weight"),
        (b"h 1 2\nh 1 0\n", 2, "only after a 0"),
        (b"h 1 0\n5", 2, "ends inside"),
    ],
)
def test_refused(content, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(content)
    assert refusal.value.line == line


def test_a_plain_cnf_as_maxsat_is_all_soft():
    problem = read(CLEAN, kind="wcnf").problem
    assert (list(problem.formula), problem.weights.tolist()) == (CLEAN_CLAUSES, [1] * 5)


def test_kind_settles_a_file_without_header_or_hard_clause():
    problem, warnings = read(b"4 2 0\n3 -1 0\n", kind="wcnf")
    assert (list(problem.formula), problem.weights.tolist(), warnings) == ([[2], [-1]], [4, 3], ())


def test_empty_clauses_keep_their_weights():
    assert read(b"h 0\n7 0\n0 0\n").problem.weights.tolist() == [HARD, 7, 0]


def test_weights_are_never_dropped_to_make_a_cnf():
    with pytest.raises(InputError, match="this is a wcnf"):
        read(FORMS["all soft"][0], kind="cnf")
