import re

import pytest

import solver
from solver import formats
from solver.errors import InputError, TooLarge
from solver.formats import storage
from solver.formats.json import schema
from solver.limits import Limits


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


@pytest.mark.parametrize(
    "notes",
    [
        {"comment": "a = b"},
        {"meta": {"by": "hand"}, "version": 2},
        {"purpose": "a test"},
        {"soft": None},
    ],
)
def test_a_note_is_left_out_with_a_warning(notes):
    formula, (warning,) = formats.read_document({"clauses": [[1]]} | notes)
    assert list(formula) == [[1]]
    assert f"left out: {list(notes)}" in warning


@pytest.mark.parametrize(
    ("stray", "cause"),
    [
        ({"assume": "-1"}, "'assume' is a parameter"),
        ({"time_limit": 5}, "'time_limit' is a parameter"),
        ({"names": True}, "'names' is a parameter"),
        ({"minimize": "x"}, "`minimize` does not go with `clauses`"),
        ({"soft": [[1, [-1]]]}, "`soft` does not go with `clauses`"),
        ({"xors": [[1, 2]]}, "'xors' could hold a part of the problem"),
        ({"objective": "x"}, "'objective' could hold"),
        ({"sense": "Maximise"}, "'sense' could hold"),
        ({"vartype": "SPIN"}, "'vartype' could hold"),
        ({"also": "x > 1"}, "'also' could hold"),
        ({"Clauses": [[-1]]}, "Did you mean `clauses`"),
    ],
)
def test_a_key_that_could_change_the_answer_is_left_out_only_if_lenient(stray, cause):
    with pytest.raises(InputError, match=f"{cause}.*leave it out"):
        formats.read_document({"clauses": [[1]]} | stray)
    assert list(formats.read_document({"clauses": [[1]]} | stray, lenient=True).problem) == [[1]]


@pytest.mark.parametrize(
    ("written", "meant"),
    [("rules", "constraints"), ("contraints", "constraints"), ("minimise", "minimize")],
)
def test_lenient_reads_a_key_as_the_one_that_was_meant(written, meant):
    right = {
        "domains": {"x": {"min": 0, "max": 5}},
        "constraints": [{"rule": "x >= 2"}],
        "minimize": "x",
    }
    wrong = {written if key == meant else key: value for key, value in right.items()}
    with pytest.raises(InputError, match=f"Did you mean `{meant}`.*read it as `{meant}`"):
        formats.read_document(wrong)
    with pytest.warns(solver.InputWarning):
        result = solver.solve(wrong, lenient=True)
    assert (result.status, result.objective) == ("OPTIMUM", 2)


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
