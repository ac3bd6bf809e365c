import re

import pytest

from solver import formats
from solver.errors import InputError, TooLarge
from solver.formats.json import schema
from solver.limits import Limits
from solver.problems import storage


@pytest.mark.parametrize(
    ("document", "dimacs"),
    [
        ({"hard": [[1, 2]], "soft": [[3, [-1]], [2.0, []]]}, b"h 1 2 0\n3 -1 0\n2 0\n"),
        ({"soft": [[1, [1]]], "variables": 3}, b"p wcnf 3 1 2\n1 1 0\n"),
        ({"hard": [[-2]]}, b"h -2 0\n"),
        ({"edges": [[3, 1], [1, 2], [2, 1]], "vertices": 4}, b"p edge 4 2\ne 1 2\ne 1 3\n"),
        ({"edges": [], "vertices": 2}, b"p edge 2 0\n"),
    ],
)
def test_json_is_the_same_problem_as_dimacs(document, dimacs):
    problem = formats.read_document(document, strict=True).problem
    assert storage.identify(problem) == storage.identify(formats.read(dimacs).problem)


@pytest.mark.parametrize(
    ("document", "fault"),
    [
        ({"hard": 3}, "`hard` is 3"),
        ({"hard": [1, 2]}, "`hard[0]` is 1"),
        ({"hard": [[1]], "soft": [[1, [2]], [1, [0, 1]]]}, "`soft[1][1][0]` is 0"),
        ({"soft": [[1, ["a"]]]}, "`soft[0][1][0]` is 'a'"),
        ({"soft": [[3, -1]]}, "Give a weight and then a clause"),
        ({"soft": [[[-1], 3]]}, "Give a weight and then a clause"),
        ({"soft": [[-3, [1]]]}, "`soft[0][0]` is -3"),
        ({"soft": [[0.5, [1]]]}, "`soft[0][0]` is 0.5"),
        ({"soft": [[2**62, [1]]] * 2}, "add up to 2^63"),
        ({"edges": {"1": 2}}, "Give a list"),
        ({"edges": [[1, 2], [0, 1]]}, "`edges[1]` is [0, 1]. An edge is two vertices, counted"),
        ({"edges": [[1, 2, 5]]}, "An edge is two vertices"),
        ({"edges": [["a", "b"]]}, "An edge is two vertices"),
        ({"edges": [], "vertices": [1, 2]}, "Give a count"),
    ],
)
def test_a_fault_is_refused_by_its_place(document, fault):
    with pytest.raises(InputError, match=re.escape(fault)):
        formats.read_document(document)


def test_a_note_of_the_graph_behind_a_formula_is_left_out():
    formula, (warning,) = formats.read_document({"clauses": [[1]], "edges": [], "vertices": 1})
    assert list(formula) == [[1]]
    assert "left out: ['edges', 'vertices']" in warning


@pytest.mark.parametrize("key", ["soft", "hard", "minimize", "maximize"])
def test_a_key_of_another_kind_is_left_out_of_a_file_and_refused_in_a_request(key):
    document = {"clauses": [[1]], key: True}
    formula, (warning,) = formats.read_document(document)
    assert list(formula) == [[1]]
    assert f"left out: ['{key}']" in warning
    with pytest.raises(InputError, match=f"`{key}` does not go with `clauses`"):
        formats.read_document(document, in_request=True)


def test_liberties_with_a_graph_are_pointed_out():
    graph, warnings = formats.read_document(
        {"edges": [[1, 3], [2, 2]], "vertices": 2}, lenient=True
    )
    assert (graph.variables, graph.edges.tolist()) == (3, [[0, 2]])
    assert warnings == (
        "`edges[1]` is a self-loop, which no colouring allows. "
        "With `lenient`, innsat chose to drop self-loops.",
        "`vertices` says 2, but the edges have 3.",
    )


@pytest.mark.parametrize(
    "document",
    [{"edges": [[1, 9]]}, {"edges": [], "vertices": 9}, {"edges": [[1, 2]] * 3}, {"hard": [[9]]}],
)
def test_limits(document):
    with pytest.raises(TooLarge):
        formats.read_document(document, limits=Limits(max_variables=8, max_literals=5))


def test_the_published_schema_has_every_key_that_is_read():
    assert {*schema.properties(), "names"} == set(formats.PROBLEM_KEYS)
