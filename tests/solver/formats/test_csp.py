import pytest

from solver.errors import InputError, TooLarge
from solver.formats.json.csp import read_csp
from solver.layouts.tables import tables_of
from solver.limits import Limits

DOMAINS = {"a": [1, 2], "b": ["x", 1]}
FINE = {"type": "all_different", "scope": ["a", "b"]}


def table(tuples, scope=("a", "b")):
    return {"type": "allowed", "scope": scope, "tuples": tuples}


def test_reads_names_values_and_constraints_in_order():
    constraints = [FINE, table([["x", 2]], ["b", "a"]), table([[1, 1]], ["a", "a"])]
    problem, warnings = read_csp({"domains": DOMAINS, "constraints": constraints})
    assert (problem.names, problem.domains, warnings) == (("a", "b"), ((1, 2), ("x", 1)), ())
    assert tables_of(problem) == [
        ("all_different", [0, 1], []),
        ("allowed", [1, 0], [("x", 2)]),
        ("allowed", [0, 0], [(1, 1)]),
    ]


def test_a_whole_number_is_an_integer_however_it_is_written():
    document = {"domains": {"a": [2.0, "2", -(2**63)]}, "constraints": [table([[2e0]], ["a"])]}
    problem, warnings = read_csp(document)
    assert repr(problem.domains) == repr(((2, "2", -(2**63)),))
    assert (repr(tables_of(problem)[0].tuples), warnings) == ("[(2,)]", ())


def test_repeated_values_are_merged_with_one_warning():
    problem, warnings = read_csp({"domains": {"a": [2, 1, 2], "b": [1, 1]}, "constraints": []})
    assert problem.domains == ((2, 1), (1,))
    assert warnings == ("The domain of 'a' repeats a value. Repeats count once.",)


def test_a_value_outside_its_domain_is_pointed_out():
    (warning,) = read_csp({"domains": DOMAINS, "constraints": [table([[1, "y"]])]}).warnings
    assert warning.startswith("constraints[0] (allowed) gives 'b' the value 'y', which is not in")


def test_missing_constraints_are_pointed_out():
    (warning,) = read_csp({"domains": DOMAINS}).warnings
    assert "no `constraints`" in warning


@pytest.mark.parametrize(
    ("domain", "fault"),
    [
        ([], "is empty"),
        ("1..9", "should be a list"),
        ([1, True], "write 1 and 0"),
        ([0.5], "holds 0.5"),
        ([float("nan")], "holds nan"),
        ([None], "holds None"),
        ([[1]], r"holds \[1\]"),
        ([2**63], "64-bit"),
        ([1e19], "64-bit"),
        (["\ud800"], r"holds '\\ud800'"),
    ],
)
def test_a_faulty_domain_is_refused_by_its_variable(domain, fault):
    with pytest.raises(InputError, match=f"^The domain of 'c' .*{fault}"):
        read_csp({"domains": DOMAINS | {"c": domain}, "constraints": []})


@pytest.mark.parametrize(
    ("constraint", "fault"),
    [
        ("a != b", "should be an object"),
        ({"scope": ["a"]}, "has no `type`"),
        (FINE | {"type": "alldiff"}, "'alldiff'. Choose one of: all_different, allowed, forbidden"),
        (FINE | {"type": ["allowed"]}, "unknown type"),
        (FINE | {"tuples": []}, "unexpected key 'tuples'"),
        ({"type": "all_different", "vars": ["a"]}, "unexpected key 'vars'"),
        (FINE | {"scope": "ab"}, "needs `scope`, as a list"),
        (FINE | {"scope": ["a", "z"]}, "names 'z', which is not in `domains`"),
        (FINE | {"scope": [["a"]]}, "names are strings"),
        (FINE | {"scope": ["b", "a", "a"]}, "names 'a' twice"),
        (FINE | {"type": "forbidden"}, "needs `tuples`"),
        (table([[1, 1], [1]]), r"\[1\] as tuples\[1\].*2 in all"),
        (table([1, 2], ["a"]), r"1 as tuples\[0\]"),
        (table([[1, False]]), "holds False"),
    ],
)
def test_a_faulty_constraint_is_refused_by_its_place(constraint, fault):
    with pytest.raises(InputError, match=rf"^constraints\[1\] .*{fault}"):
        read_csp({"domains": DOMAINS, "constraints": [FINE, constraint]})


@pytest.mark.parametrize(
    ("document", "fault"),
    [
        ({"constraints": []}, "`domains` should map"),
        ({"domains": [[1, 2]]}, "`domains` should map"),
        ({"domains": {1: [1]}}, "The variable 1 needs a name"),
        ({"domains": DOMAINS, "constraints": FINE}, "`constraints` should be a list"),
    ],
)
def test_a_faulty_document_is_refused(document, fault):
    with pytest.raises(InputError, match=fault):
        read_csp(document)


def test_limits():
    document = {"domains": DOMAINS, "constraints": [table([[1, 1]] * 3)]}
    assert read_csp(document, Limits(max_variables=2, max_literals=13)).problem.clauses == 1
    for limits in Limits(max_variables=1), Limits(max_literals=12):
        with pytest.raises(TooLarge):
            read_csp(document, limits)
