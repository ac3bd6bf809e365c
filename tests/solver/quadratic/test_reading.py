"""Quadratic problems as people write them: in JSON, and in files of triples."""

import json

import numpy as np
import pytest

import solver
from solver.errors import InputError, TooLarge
from solver.formats import read, write
from tests.support.quadratic import KINDS, random_document, ranking

CUT = b"4 5\n1 2 1\n2 3 1\n3 4 1\n1 4 1\n1 3 1\n"


def entries_of(problem):
    pairs, values = problem.pairs.tolist(), problem.coefficients.tolist()
    return [
        (problem.labels[i], problem.labels[j], v) for (i, j), v in zip(pairs, values, strict=True)
    ]


def test_a_cut_needs_its_kind():
    result = solver.solve(CUT, kind="maxcut", strict=True)
    assert (result.status, result.objective) == ("OPTIMUM", 4)
    assert result.values["1"] == result.values["3"] != result.values["2"] == result.values["4"]
    for content in CUT, CUT[4:]:
        with pytest.raises(InputError, match="qubo, ising or maxcut"):
            read(content)


@pytest.mark.parametrize(
    "content",
    [
        CUT.replace(b"\n", b" \r\n ").replace(b" ", b"\t"),
        CUT.replace(b" ", b",").replace(b"4,5", b"4,5,"),
        CUT.replace(b" ", b"; ").rstrip(),
        CUT.replace(b" 1\n", b" +1.0e0 # An edge.\n\n"),
        b"c a comment\n% another\n" + CUT.decode().encode(),
        CUT.decode().encode("utf-16"),
        CUT[4:],
        b'"i","j","w"\n"' + CUT[4:].replace(b" ", b'","').replace(b"\n", b'"\n"')[:-1],
        CUT[4:].replace(b" ", b".000000000000000000e+00 "),
        b"source,target,weight\n" + CUT[4:],
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(content):
    assert entries_of(read(content, kind="maxcut").problem) == entries_of(
        read(CUT, kind="maxcut").problem
    )


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"c qbsolv\np qubo 0 8 1 1\nc nodes\n0 0 3.5\nc couplers\n0 7 -2\n", "qubo"),
        (b"# vartype=BINARY\n0 0 3.500000\n0 7 -2.000000", "qubo"),
        (b"# vartype=SPIN\n0 0 3.500000\n0 7 -2.000000", "ising"),
    ],
)
def test_a_file_that_names_its_kind_leaves_nothing_to_assume(content, kind):
    problem = read(content, strict=True).problem
    assert (problem.kind, entries_of(problem)) == (kind, [(0, 0, 3.5), (0, 7, -2)])
    with pytest.raises(InputError, match=f"`kind` is maxcut, but this is an? {kind}"):
        read(content, kind="maxcut")


@pytest.mark.parametrize(
    ("content", "kind", "says", "labels"),
    [
        (b"3 1\n1 2 5\n", "qubo", "counted once", [1, 2, 3]),
        (b"1 2 5\n", "ising", "minus sign", [1, 2]),
        (b"3 1\n0 1 5\n", "maxcut", "numbered from 0", [0, 1, 2]),
        (b"2 1\n1 3 5\n", "maxcut", "says 2 variables", [1, 2, 3]),
        (b"1 2 5\n2 1 5\n", "maxcut", "both directions", [1, 2]),
        (b"1 2 5\n2 2 5\n", "maxcut", "1 self-loop", [1, 2]),
    ],
)
def test_what_was_assumed_is_said(content, kind, says, labels):
    problem, [warning] = read(content, kind=kind)
    assert says in warning and list(problem.labels) == labels


def test_a_file_with_fewer_entries_than_announced_may_be_cut_off():
    with pytest.raises(InputError, match=r"announces 5 entries.*cut off"):
        read(CUT[:-6], kind="maxcut")
    assert read(CUT[:-6], kind="maxcut", lenient=True).problem.clauses == 4


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (CUT[:-3], "Line 6: '1 3' is not an entry. It needs a value"),
        (b"1 2 1\n# So.\n1 3 0,5\n", "Line 3: .* decimal point"),
        (b"1 2 1\n\n1 3 1e999\n", "Line 3: the value is too large"),
        (b"1.5 2 1\n", "Line 1: .* whole numbers"),
        (b"weight,i,j\n5,1,2\n", "not in the order"),
        (b"1 2 nan\n", "Line 1: .* finite value"),
        (b"1 2 1\n-1 2 1\n", "Line 2: .* from 0 up"),
        (b"%%MatrixMarket matrix\n3 3 1\n1 2 1\n", "Matrix Market"),
        (b"# Nothing.\n", "no entry"),
        (b"p cnf 3 1\n1 2 0\n", "this is a cnf"),
        (b'{"qubo": [[0, 1]]}', r"`qubo\[0\]` is \[0, 1\]"),
        (b'{"qubo": [[0, 1, NaN]]}', "finite number"),
        (b'{"qubo": [[0, 1, true]]}', "finite number"),
        (b'{"qubo": [[0, 1, 1%b]]}' % (b"0" * 400), "finite number"),
        (b'{"qubo": [[0.5, 1, 1]]}', "label 0.5"),
        (b'{"qubo": [[0, 1, 1e308], [1, 2, 1e308]]}', "Scale them down"),
        (b'{"qubo": [], "offset": "1"}', "`offset` has the value"),
        (b'{"J": [[1, "1", 2]]}', "to itself"),
        (b'{"h": {"a": null}}', r"`h\['a'\]`"),
    ],
)
def test_a_fault_is_named(content, says):
    with pytest.raises(InputError, match=says):
        read(content, kind=None if content.startswith(b"{") else "qubo")


def test_a_header_cannot_ask_for_a_huge_answer():
    with pytest.raises(TooLarge, match="in no entry"):
        read(b"19000000 1\n1 2 1\n", kind="maxcut")


def test_python_may_give_arrays_and_dimods_dictionaries():
    for given in {(0, 1): 2, (1, 1): np.float32(-1)}, np.array([[0, 1, 2.0], [1, 1, -1]]):
        assert entries_of(solver.read({"qubo": given}).problem) == [(0, 1, 2), (1, 1, -1)]


@pytest.mark.parametrize("kind", KINDS)
def test_a_download_has_the_same_energies(kind):
    document = random_document(kind, 5, 9, "wide")
    written = b"".join(write.dimacs(solver.read(document).problem))
    assert ranking(json.loads(written)) == ranking(document)
    idle = b"".join(write.dimacs(read(b"3 1\n1 2 1\n", kind=kind).problem))
    assert read(idle, strict=True).problem.names == ["1", "2", "3"]


@pytest.mark.parametrize("whole", [b"3 2\n1 2 15\n2 3 -12", b"1 2 0.25\n" * 5 + b"2 3 0.71"])
def test_a_last_value_that_looks_cut_off_is_doubtful(whole):
    with pytest.raises(InputError, match="may be cut off"):
        solver.read(whole[:-1], kind="maxcut")
    assert solver.read(whole[:-1], kind="maxcut", lenient=True).warnings
    for sound in whole, whole[:-1] + b"\n", whole[:-1] + b" # The end":
        assert not solver.read(sound, kind="maxcut").warnings
    assert read(b"# vartype=SPIN\n" + b"0 1 30.500000\n" * 5 + b"0 2 3.000000", strict=True)


def test_a_matrix_of_three_rows_is_not_taken_for_entries():
    matrix = {"qubo": [[-1, 2, 0], [0, -1, 2], [0, 0, -1]]}
    with pytest.raises(InputError, match="looks like a matrix"):
        solver.read(matrix)
    assert solver.read(matrix, lenient=True).problem.clauses == 3
