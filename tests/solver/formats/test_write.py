import json

import numpy as np
import pytest

from solver.formats import read, write
from solver.problems.result import Result

CSP = {
    "domains": {"a": [1, "two"], "b": [1]},
    "constraints": [
        {"type": "all_different", "scope": ["b", "a"]},
        {"type": "allowed", "scope": ["a"], "tuples": [["two"]]},
    ],
}


@pytest.mark.parametrize("at_once", [2, 100_000])
@pytest.mark.parametrize(
    "clean",
    [
        b"p cnf 0 0\n",
        b"p cnf 20000000 5\n0\n1 -10 100 -20000000 0\n0\n0\n9 0\n",
        b"p wcnf 4 3 8\n8 1 -2 0\n0 0\n7 -3 0\n",
        b"p wcnf 1 2 %d\n%d 1 0\n%d -1 0\n" % (2**63, 2**63, 2**63 - 1),
        b"p edge 12 3\ne 1 2\ne 1 11\ne 2 3\n",
        json.dumps(CSP, separators=",:").encode() + b"\n",
    ],
)
def test_a_clean_file_is_written_back_as_it_was(clean, at_once, monkeypatch):
    monkeypatch.setattr("solver.formats.dimacs.write.NUMBERS_AT_ONCE", at_once)
    assert b"".join(write.dimacs(read(clean).problem)) == clean


def lines(kind, status, warnings=(), **answer):
    if "assignment" in answer:
        answer["assignment"] = np.array(answer["assignment"], np.int32)
    result = Result(status=status, engine="e", stop="solved", seconds=1, sweeps=2, seed=3, **answer)
    return b"".join(write.answer(kind, result, warnings)).decode().splitlines()


@pytest.mark.parametrize(
    ("kind", "status", "answer", "expected"),
    [
        ("cnf", "SATISFIABLE", {"assignment": [1, -2]}, ["s SATISFIABLE", "v 1 -2 0"]),
        ("cnf", "SATISFIABLE", {"assignment": []}, ["s SATISFIABLE", "v 0"]),
        ("cnf", "UNSATISFIABLE", {}, ["s UNSATISFIABLE"]),
        ("cnf", "UNKNOWN", {"assignment": [-1], "unsatisfied": 2}, ["s UNKNOWN", "v -1 0"]),
        ("wcnf", "OPTIMUM", {"assignment": [1, -2], "cost": 0}, ["o 0", "s OPTIMUM FOUND", "v 10"]),
        ("wcnf", "UNKNOWN", {"assignment": [1], "cost": 5, "unsatisfied": 1}, ["s UNKNOWN"]),
        (
            "graph",
            "SATISFIABLE",
            {"values": [1, 2], "colors": 2},
            ["o 2", "s SATISFIABLE", "v 1 2"],
        ),
        ("csp", "SATISFIABLE", {"values": {"a\n": 1}}, ["s SATISFIABLE", 'v {"a\\n": 1}']),
    ],
)
def test_answers(kind, status, answer, expected):
    assert [line for line in lines(kind, status, **answer) if line[0] != "c"] == expected


def test_a_long_assignment_is_wrapped():
    literals = list(range(1, 250_001))
    values = [line.split() for line in lines("cnf", "SATISFIABLE", assignment=literals)[2:]]
    assert {(words[0], len(words)) for words in values} == {("v", 11), ("v", 2)}
    assert [int(word) for words in values for word in words[1:]] == [*literals, 0]


def test_a_warning_cannot_break_out_of_its_comment():
    written = lines("cnf", "UNSATISFIABLE", ["odd\ns SATISFIABLE"])
    assert written[:2] == ["c warning: odd", "c s SATISFIABLE"]


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (
            {"conflict": {"assumptions": ["a", "-b c", -3], "constraints": [], "minimal": False}},
            [
                'conflict assumptions: a -"b c" -3',
                "conflict constraints:",
                "conflict minimal: false",
            ],
        ),
        ({"conflict": {"assumptions": {"a": "é"}}}, ['conflict assumptions: {"a": "é"}']),
        ({"bound": 0, "broken": [2, "x\ns OPTIMUM"]}, ["bound: 0", 'broken: 2 "x\\ns OPTIMUM"']),
        ({"possible": {"a": [1]}, "complete": True}, ['possible: {"a": [1]}', "complete: true"]),
        ({"assignment": [1, -2], "values": {"a": True, "b": False}}, ["values: a -b"]),
    ],
)
def test_the_answers_to_questions_are_comments(answer, expected):
    written = lines("cnf", "UNKNOWN", **answer)[1:]
    assert [line[2:] for line in written if line[0] == "c"] == expected


@pytest.mark.parametrize(
    ("kind", "solutions", "expected"),
    [
        ("cnf", [[1, -3], []], ["v 1 -3 0", "v 0"]),
        ("wcnf", [["a", "-b c"]], ['v a -"b c" 0']),
        ("graph", [[1, 2], [2, 1]], ["v 1 2", "v 2 1"]),
        ("csp", [{"a": True}], ['v {"a": true}']),
    ],
)
def test_each_solution_has_a_line(kind, solutions, expected):
    result = Result(
        status="SATISFIABLE",
        engine="e",
        stop="solved",
        seconds=1,
        sweeps=2,
        seed=3,
        count=len(solutions),
    )
    pages = [{"solutions": solutions}]
    written = b"".join(write.answer(kind, result, solutions=pages)).decode().splitlines()
    assert [line for line in written if line[0] == "v"] == expected
