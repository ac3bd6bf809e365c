"""Files that can be read, but not as they were meant, and messages that name the cause."""

import gzip
import io
import zipfile

import pytest

from solver.errors import InputError
from solver.formats import read, read_batch

SOFT_ONLY = b"3 1 0\n4 -1 0\n"
PUZZLE = "530070000600195000098000060800060003400803001700020006060000280000419005000080079"
ROWS = [PUZZLE[i : i + 9] for i in range(0, 81, 9)]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (b"h 1 2 0\n3 -1\n4 -2 0\n", 2, "a missing or a stray 0"),
        (b"h 1 2\n3 -1\n4 -2 0\n", 1, "a missing or a stray 0"),
        (b"h 1 0\n0\n3 -1 0\n4 2 0\n", 2, "a missing or a stray 0"),
        (b"h 0 1 0\nh 1 2 0\n", 1, "count variables from 1"),
        (b"h 0 1 0\nh 0 2 0\n", 1, "count variables from 1"),
        (b"h 1 0 0\n3 -1 0 0\n4 2 0\n", 1, "take the 0 out"),
        (b"h 1 0\n" * 50 + b"5 1 0 2 3 0\n", 51, "take the 0 out"),
        (b"-1 2 0\n1 3\n-2 0\n", 2, "a missing or a stray 0"),
        (b"-1 2 0\n1 0 3 0\n", 2, "count variables from 1"),
        (b"p wcnf 2 3 0\n0 1 2 0\n3 -1 0\n4 -2 0\n", 1, "top weight of 0"),
        (b"p wcnf 1 2 1\n1 1 0\n1 -1 0\n", 1, "top weight of 1"),
        (b"c\np wcnf 1 2 3\n3 1 0\n4 -1 0\n", 2, "top weight of 3"),
        (b"p cnf 3 3\n1 0\n2 0 3 0\n1 2 0\n", 3, "a 0 ends a clause"),
        (b"p wcnf 2 2 9\n9 1 2 0 0\n4 -1 0 0\n", 2, "take the 0 out"),
        (b"p cnf 2 3\n9 1 2 0\n4 -1 0\n3 -2 0\n", 1, "Write `p wcnf`"),
    ],
)
def test_a_likely_slip_is_refused_by_line(content, line, cause):
    assert cause in " ".join(read(content, lenient=True).warnings)
    with pytest.raises(InputError, match="`lenient`") as refusal:
        read(content)
    assert refusal.value.line == line


@pytest.mark.parametrize(
    "content",
    [
        b"h 1 2 0 3 -1 0 4 -2 0\n",
        b"h\n1 2 0\n3\n-1 0\n",
        b"p wcnf 2 3 9\n9 1 2 0\n3\n-1 0\n4 -2 0\n",
        b"p wcnf 1 1 9\n9 1 0\n",
    ],
)
def test_a_layout_that_is_meant_is_not_warned_of(content):
    assert read(content).warnings == ()


@pytest.mark.parametrize(
    ("name", "kind"), [("f.wcnf", "wcnf"), ("F.WCNF.gz", "wcnf"), ("f.wcnf.cnf.txt", "cnf")]
)
def test_the_name_settles_what_the_content_leaves_open(tmp_path, name, kind):
    (tmp_path / name).write_bytes(gzip.compress(SOFT_ONLY))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(name, SOFT_ONLY)
    batch = read_batch([(name, SOFT_ONLY), ("a.zip", packed.getvalue())])
    readings = [read(tmp_path / name), read(packed.getvalue()), *(each for _, each in batch)]
    assert [reading.problem.kind for reading in readings] == [kind] * 4


@pytest.mark.parametrize("weight", [2, 10**12])
def test_a_wcnf_with_the_header_of_a_cnf(weight):
    files = [("f.wcnf", b"p cnf 2 2\n%d 1 0\n1 -2 0\n" % weight), ("g.wcnf", b"p cnf 1 1\n-1 0\n")]
    (_, refusal), (_, plain) = read_batch(files)
    assert "Write `p wcnf`" in refusal.detail and plain.problem.kind == "cnf"
    (_, reading), _ = read_batch(files, lenient=True)
    assert reading.problem.weights.tolist() == [weight, 1]


def test_the_content_and_kind_outrank_the_name():
    files = [("f.wcnf", b"-1 2 0\n"), ("f.cnf", b"h 1 0\n"), ("f.cnf", b"30000000 1 0\n")]
    assert [each.problem.kind for _, each in read_batch(files)] == ["cnf", "wcnf", "wcnf"]
    [(_, as_asked)] = read_batch([("f.wcnf", SOFT_ONLY)], kind="cnf")
    assert as_asked.problem.kind == "cnf"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PUZZLE, "Sudoku"),
        (PUZZLE.replace("0", ".") + "\n", "Sudoku"),
        (f"quizzes,solutions\n{PUZZLE},{PUZZLE}\n", "Sudoku"),
        ("\n".join(ROWS), "Sudoku"),
        ("\n".join(map(" ".join, ROWS)) + "\n", "Sudoku"),
        ("p cnf 3 1\n1 123456789012 0\n", "Check the number"),
        ("p cnf 123456789012 1\n1 0\n", "Check the number"),
        ("e 1 123456789012\n", "Check the number"),
        ("[[123456789012]]", "Check the number"),
        ("p cnf 3 1\n1 30000000 0\n", "raise INNSAT_MAX_VARIABLES"),
        ("p cnf 3 1\n2 x3 0\n", "Write 3 for x3"),
        ("2 x3 0\n", "Write 3 for x3"),
        ("p cnf 3 1\nx1 -x3 0\n", "Write 3 for x3"),
        ("p cnf 3 1\nx1 -3 0\n", "XOR"),
        ("p cnf 3 1\n1 v 3 0\n", "operator"),
        ("p cnf 3 1\n1 e 3 0\n", "'e' is not an integer"),
        ('{"clause": [[1]], "n": 1}', "only 'clause', 'n'. Did you mean 'clauses'"),
    ],
)
def test_a_message_names_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content.encode())


@pytest.mark.parametrize("clause", [b"1 2 3 4 5 6 7 8 0\n", b"10 20 30 40 0\n"])
def test_nine_clauses_are_no_sudoku(clause):
    assert read(clause * 9, kind="cnf").problem.clauses == 9
