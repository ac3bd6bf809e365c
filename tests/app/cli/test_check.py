import json
import lzma
from pathlib import Path

import pytest

import solver
from solver.formats import write
from tests.support.proofs import as_binary, parse

EXAMPLES = Path(__file__).parents[3] / "examples"
SQUARE = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n"
PROOF = b"c by hand\n5 1 0 1 3 0\n5 d 1 3 0\n6 2 0 5 2 0\n7 0 5 6 4 0\n"
CNF = "p cnf 3 2\n1 2 0\n-1 -3 0\n"
WCNF = "h 1 2 0\n3 -1 0\n5 -2 0\n"
OPB = "* #variable= 2 #constraint= 1\nmin: +1 x1 -2 x2 ;\n+1 x1 +1 x2 >= 1 ;\n"
GRAPH = "p edge 3 2\ne 1 2\ne 2 3\n"
CSP = json.dumps(
    {
        "domains": {"a": ["x", "y"], "b": ["x", "y"]},
        "constraints": [{"type": "all_different", "scope": ["a", "b"]}],
    }
)


@pytest.fixture
def check(innsat, tmp_path):
    def check(problem, content, *flags):
        (tmp_path / "problem").write_text(problem)
        (tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
        return innsat("check", tmp_path / "problem", tmp_path / "file", *flags)

    return check


@pytest.mark.parametrize(
    "content",
    [
        PROOF,
        as_binary(parse(PROOF[10:])),
        lzma.compress(PROOF),
        PROOF[10:].replace(b"\n", b"\r"),
        PROOF.decode().replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_a_proof_is_verified_from_a_file_or_a_pipe(check, innsat, tmp_path, content):
    outcome = check(SQUARE, content)
    assert (outcome.code, outcome.lines("s")) == (0, ["VERIFIED"])
    assert innsat("check", tmp_path / "problem", "-", stdin=content) == outcome


@pytest.mark.parametrize("name", ["first.cnf", "petersen.col", "queens.json"])
def test_our_own_answers_are_verified(check, name):
    problem = solver.read(EXAMPLES / name).problem
    answer = b"".join(write.answer(problem.kind, solver.solve(problem, seed=1, time_limit=30)))
    assert check((EXAMPLES / name).read_text(), answer).code == 0


@pytest.mark.parametrize(
    ("problem", "content", "finding"),
    [
        (CNF, "c solver\ns SATISFIABLE\nv 1 -2\nv -3 0\nreal 0m1s\n", "is a solution."),
        (CNF, "SAT\n1 -2 -3 0\n", "is a solution."),
        (CNF, "v 1 -3 0", "is a solution."),
        (CNF, "[-1, 2, 3]", "is a solution."),
        (CNF, '{"result": {"assignment": [-1, 2, 3], "cost": null}}', "is a solution."),
        (WCNF, "o 5\no 3\ns OPTIMUM FOUND\nv 10\n", "scores 3."),
        (WCNF, "v -1 2 0\n", "scores 5."),
        (WCNF, "o 5\nv 01\no 3\nv 10\n", "scores 3."),
        (GRAPH, "v 0 7 0\n", "scores 2."),
        (GRAPH, "v 1 2 3 0\n", "scores 3."),
        (OPB, "o -2\ns OPTIMUM FOUND\nv -x1\nv x2\n", "scores -2."),
        (CSP, '{"a": "x", "b": "y"}', "is a solution."),
    ],
)
def test_other_spellings_of_a_solution_are_verified(check, problem, content, finding):
    outcome = check(problem, content)
    assert outcome.code == 0 and finding in outcome.out


@pytest.mark.parametrize(
    ("problem", "content", "fault"),
    [
        (SQUARE, PROOF.replace(b"d 1 3", b"d 1 2"), "Line 4: Clause 6 relies on clause 2, which"),
        (SQUARE, PROOF[:-12], "The proof ends without the empty clause."),
        (CNF, PROOF, "Line 2: Clause 5 relies on clause 3"),
        (CNF, "v 1 2 3 0", "Clause 2 (-1 -3) has no true literal."),
        (CNF, "v 3 0", "Clause 1 (1 2) has no true literal. In all, 2 are broken."),
        (CNF, "v 1 -1 0", "Variable 1 is given as both true and false."),
        (CNF, "v 1 -3 4 0", "The assignment holds 4, but variables run from 1 to 3."),
        (WCNF, "v 00", "Clause 1 (1 2) has no true literal."),
        (WCNF, "o 3\nv 01", "The solution scores 5, but is said to score 3."),
        (OPB, "v -x1 -x2", "Constraint 0 does not hold."),
        (GRAPH, "v 1 2 2", "Vertices 2 and 3 share an edge and the colour 2."),
        (GRAPH, "v 1 2", "There are 2 colours for 3 vertices."),
        (CSP, '{"a": "x", "b": "x"}', "Constraint 0 does not hold."),
        (CSP, '{"a": "x"}', "The variable 'b' has no value."),
        (CSP, '{"a": "x", "b": ["y"]}', "['y'] is not in the domain of 'b'."),
        (CSP, '{"a": "x", "b": "y", "c": 1}', "The problem has no variable 'c'."),
    ],
)
def test_the_first_fault_is_named(check, problem, content, fault):
    outcome = check(problem, content)
    assert (outcome.code, outcome.lines("s")) == (2, ["NOT VERIFIED"])
    assert outcome.lines("c")[0].startswith(fault)


@pytest.mark.parametrize(
    ("problem", "content", "error"),
    [
        (SQUARE, "1 0\nd 1 2 0\n0\n", "looks like a DRAT proof"),
        (SQUARE, "a\x04\0d\x02\x04\0a\0", "looks like a DRAT proof"),
        (SQUARE, "s UNSATISFIABLE\n", "holds no assignment and no LRAT proof"),
        (SQUARE, "", "holds no assignment and no LRAT proof"),
        (CNF, "v 1 -3 0\nv -1 2 0\n", "holds several assignments"),
        (CSP, '{"status": "UNSATISFIABLE", "values": null}', "holds no assignment"),
        (CNF, "v 1 two 0", "holds 'two' where a whole number belongs"),
        (CNF, "[1, true]", "holds 'true' where a whole number belongs"),
        (CNF, '{"assignment": [1', "not valid JSON"),
        (GRAPH, PROOF, "An LRAT proof is about a cnf, and this problem is a graph."),
    ],
)
def test_a_file_that_is_neither_is_an_error(check, problem, content, error):
    outcome = check(problem, content)
    assert error in outcome.code and not outcome.out


@pytest.mark.parametrize("remote", [False, True])
def test_solve_saves_a_proof_that_check_verifies(innsat, request, tmp_path, remote):
    problem, lrat, drat = (tmp_path / name for name in ("f.cnf", "f.lrat", "f.drat"))
    problem.write_text(CNF)
    solve = [
        "solve",
        problem,
        *(["--url", request.getfixturevalue("service").url] if remote else []),
    ]
    assert innsat(*solve, "--proof", lrat).code == 10 and not lrat.exists()
    assume = ["--assume", "3", "--assume", "-2"]
    assert innsat(*solve, "--proof", lrat, *assume).code == 20
    assert innsat("check", problem, lrat, *assume).code == 0
    assert innsat("check", problem, lrat).code == 2
    assert innsat(*solve, "--proof", drat, *assume).code == 20
    assert drat.read_text().splitlines()[-1] == "0"


def test_solve_heeds_the_limit_on_proofs(innsat, monkeypatch, tmp_path):
    monkeypatch.setenv("INNSAT_MAX_PROOF_BYTES", "5")
    outcome = innsat("solve", "-", "--proof", tmp_path / "p", stdin=SQUARE.encode())
    assert outcome.code == 20 and "INNSAT_MAX_PROOF_BYTES" in outcome.err
    assert not (tmp_path / "p").exists()
