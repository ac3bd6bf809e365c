import pytest

from solver.errors import InputError
from solver.formats import read
from tests.support.files import CLEAN, CLEAN_CLAUSES, EXPECTED, INPUTS

TWO = [[1, -2], [2, 3]]
ANY_BYTES = bytes(byte for byte in range(256) if byte not in b"\r\n")

QUIETLY_READ = {
    "comment inside a wrapped clause": b"p cnf 3 2\n1\nc 7 0\n-2 c why\n0 2 3 0\n",
    "any bytes in a comment": b"c %b\np cnf 3 2\n1 -2 0 c%b\n2 3 0\n" % (ANY_BYTES, ANY_BYTES),
    "comment after the header": b"p cnf 3 2 c sizes\n1 -2 0\n2 3 0\n",
    "everything on one line": b"p cnf 3 2 1 -2 0 2 3 0",
    "wrapped header": b"p cnf\n3 2\n1 -2 0\n2 3 0\n",
    "padded numbers": b"p cnf 03 02\n001 -%b2 00\n2 3 0\n" % (b"0" * 40),
    "rarer blanks and dashes": "p\u2000cnf\u20053 2\n1\u205f\ufe632 0\n2 3 0\n".encode(),
    "zero-width spaces": "\ufeff\ufeffp cnf 3 2\n\u200b1 \u20132 0\n2 3 0\n".encode(),
    "padded with NULs": b"p cnf 3 2\n1 -2 0\n2 3 0\0\0\0\0",
    "end mark on the last line": b"p cnf 3 2\n1 -2 0\n2 3 0\x1a\x1a\r\n",
    "trailer, comment and end mark": b"p cnf 3 2\n1 -2 0\n2 3 0\n % \r\n0\r\nc end\r\n\x1a",
    "trailer without a line end": b"p cnf 3 2\n1 -2 0\n2 3 0\n%",
}
WARNED_OF = {
    "1 line of text above the header": b"P vs NP, sheet 2\np cnf 3 2\n1 -2 0\n2 3 0\n",
    "2 lines of text above the header": b"3-SAT\n# by hand\np cnf 3 2\n1 -2 0\n2 3 0\n",
    "says 1 variable, but the file has 3": b"p cnf 1 2\n1 -2 0\n2 3 0\n",
    "Line 5: a stray 0": b"p cnf 3 2\n1 -2 0\n2 3 0\n0\n0\n",
    "Line 4: a stray 0": b"p cnf 3 1\n1 -2 0\n2 3 0\n0\n",
    "Each line was read as a clause": b"p cnf 3 2\r\n1 -2 c why\r\n\r\n2 3\r\n%\r\n0\r\n",
    "Line 3: the last clause does not end in 0": b"p cnf 3 2\n1 -2 0\n2 3\n%\n0\n",
    "Line 5: the file goes on with 'Bye'": b"p cnf 3 2\n1 -2 0\n2 3 0\n%\nBye\n",
    "says 1 clause, but the file has 2": b"p cnf 3 1\n1\n-2 0\n2 3 0\n",
}
DOUBTFUL = {
    "says 7 clauses, but the file has 2": b"p cnf 3 7\n1\n-2\n0\n2 3\n0\n",
    "says 3 clauses, but the file has 2": b"p cnf 3 3\n1 -2 0\n2 3 0\n",
    "Line 6: the file goes on with '1 0'": b"p cnf 3 2\n1 -2 0\n2 3 0\n%\n0\n1 0\n",
    "goes on with 'More'": b"p cnf 3 2\n1 -2 0\n2 3 0\n%\nMore\n-1 0\n",
    "Line 3: the file ends with neither a 0 nor a line end": b"p cnf 3 2\n1 -2 0\n2 3",
    "its last number may be cut off": b"p cnf 3 2\n1 -2\n2 3 ",
    "Clause 2 is a 0 with no literal": b"p cnf 3 2\n1 -2 0 0\n2 3 0 0\n",
    "no header counts it": b"1 -2 0\n2 3 0\n0\n",
}
REFUSED = [
    (b"p cnf 3 2\n1 c 3 0\n2 0\n", 2, "'c' is not an integer"),
    (b"p cnf 3 1\n1 c 3 0", 2, "'c' is not"),
    (b"p cnf 3 1\n1 - 2 0\n", 2, "'-' is not an integer"),
    (b"p cnf 3 1\n1\xa0\x962 0\n", 2, "Save the file as UTF-8"),
    (b"p cnf 3 1\n1 -0\n", 2, "'-0'"),
    (b"p cnf 3 1\n1 2e1 0\n", 2, "'2e1'"),
    (b"p cnf 3 1\n1 \0 2 0\n", 2, r"'\\x00'"),
    (b"p cnf 3 2\n1 0\n\x1a\n2 0\n", 3, r"'\\x1a'"),
    (b"p cnf 3 1\r\n\r\n1, 2, 0\r\n", 3, "not commas"),
    (b"p cnf 3 1\n# note\n1 0\n", 2, "Start comments with c"),
    (b"p cnf 3 2\n1 0 %\n2 0\n", 2, "not a DIMACS comment"),
    (b"p cnf 3 1\n1 2 3 <= 1\n", 2, "cardinality"),
    (b"p cnf 3 1\nh 1 0\n", 2, "only in WCNF"),
    (b"p cnf 3 1\n" + b"z" * 5000 + b"\n", 2, r"'z{40}\.\.\.'"),
    (b"p cnf 1 1\n1 0\n%\n0\nc next\np cnf 1 1\n-1 0\n", 6, "second header"),
    (b"-1 0\np cnf 1 1\n1 0\n", 2, "below the data"),
    (b"p cnf 3\nc\n", 1, "not a known header"),
    (b"p cnf\n1 1 0\n", 1, "not a known header"),
    (b"p cnf\n1 0\n", 1, "not a known header"),
    (b"p cnf 3 1 2\n1 0\n", 1, "not a known header"),
    (b"p cnf 2 11 2 0", 1, "--data-binary"),
    (b"p knf 3 1\nk 2 1 2 3 0\n", 1, "cardinality"),
    (b"p cnf 3 5\n1 2\n-1 3\n", 3, "ends inside"),
    (b"-1 2\n-1 3\n", 2, "end every clause with 0"),
    (b"Homework\n-1 2 0\n", 1, "'Homework' is not DIMACS"),
    (b"version https://git-lfs.github.com/spec/v1\noid sha256:4d\n", 1, "git lfs pull"),
    (b"c first\n1 2 0\n3 -1 0\n", 2, "`kind`"),
    (b"\xff\xfec", None, "--data-binary"),  # Some versions of curl -d stop at a NUL.
    (b" \r\n\t\n", None, "empty"),
    (b"cnf/uf250-01.cnf\n", None, "file name"),
    (b"C:\\My Files\\a b.cnf", None, "file name"),
    (b"-1 2 03 -1 0", None, "line ends are gone"),
]


@pytest.mark.parametrize("kind_of_file", QUIETLY_READ)
def test_read_without_a_warning(kind_of_file):
    problem, warnings = read(QUIETLY_READ[kind_of_file])
    assert (problem.variables, list(problem), warnings) == (3, TWO, ())


@pytest.mark.parametrize("warning", WARNED_OF)
def test_read_with_a_warning(warning):
    problem, warnings = read(WARNED_OF[warning])
    assert (problem.variables, list(problem)) == (3, TWO)
    assert warning in " ".join(warnings)


@pytest.mark.parametrize("cause", DOUBTFUL)
def test_read_only_if_lenient(cause):
    with pytest.raises(InputError, match=f"{cause}.*set `lenient`"):
        read(DOUBTFUL[cause], kind="cnf")
    problem, warnings = read(DOUBTFUL[cause], kind="cnf", lenient=True)
    assert list(problem) == TWO and cause in " ".join(warnings)


def test_no_cut_changes_a_formula_in_silence():
    whole = b"p cnf 12 3\n1 10 0\n-2 0\n3 -12 0\n"
    for end in range(len(whole) - 1):
        with pytest.raises(InputError):
            read(whole[:end])


@pytest.mark.parametrize(("content", "line", "cause"), REFUSED, ids=[each[2] for each in REFUSED])
def test_refused(content, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(content)
    assert refusal.value.line == line


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_wide_encodings(encoding):
    assert list(read(f"\ufeff{CLEAN.decode()}".encode(encoding)).problem) == CLEAN_CLAUSES


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_a_mark(encoding):
    assert list(read(CLEAN.decode().encode(encoding)).problem) == CLEAN_CLAUSES


@pytest.mark.parametrize("name", [name for name in EXPECTED if EXPECTED[name].get("clauses")])
def test_no_file_is_misread_after_curl_took_out_its_line_ends(name):
    stripped = (INPUTS / name).read_bytes().translate(None, b"\r\n\0")
    try:
        assert list(read(stripped).problem) == EXPECTED[name]["clauses"]
    except InputError as refusal:
        assert "--data-binary" in refusal.detail


def test_a_last_empty_clause_that_the_header_counts_is_kept():
    problem, warnings = read(b"p cnf 1 2\n1 0\n0\n")
    assert (list(problem), warnings) == ([[1], []], ())


def test_a_comment_after_the_first_literal_makes_no_opb():
    assert list(read(b"-1 c why\n2 0\n", lenient=True).problem) == [[-1, 2]]


def test_kind_settles_a_headerless_file():
    assert list(read(b"1 2 0\n3 -1 0\n", kind="cnf").problem) == [[1, 2], [3, -1]]


def test_strict_keeps_the_line():
    with pytest.raises(InputError) as refusal:
        read(b"c\np cnf 1 1\n2 0\n", strict=True)
    assert refusal.value.line == 2


@pytest.mark.parametrize(("kind", "cause"), [("graph", "this is a cnf"), ("sat", "Choose: cnf")])
def test_a_kind_that_does_not_fit(kind, cause):
    with pytest.raises(InputError, match=cause):
        read(CLEAN, kind=kind)


def test_lines_longer_than_a_piece():
    clause = list(range(1, 400_000))
    written = " ".join(map(str, clause))
    content = f"c {written} 0\np cnf 399999 1\n{written} 0 c{'x' * 3_000_000}\n"
    problem, warnings = read(content.encode())
    assert (list(problem), warnings) == ([clause], ())
    with pytest.raises(InputError) as refusal:
        read(f"{content}oops\n".encode())
    assert refusal.value.line == 4
