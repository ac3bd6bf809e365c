"""Each file in inputs/ stands for a kind of file that people bring."""

import gzip

import pytest

from solver.errors import InputError, TooLarge
from solver.formats import read
from tests.support.files import EXPECTED, INPUTS

READABLE = [name for name, expected in EXPECTED.items() if "refused" not in expected]
CAUSES = {
    "header-too-many-clauses.cnf": "says 10 clauses, but the file has 5.*cut off.*`lenient`",
    "cut-off.cnf": "ends inside the clause '1 -2', number 3 of the header's 5",
    "cut-off.cnf.gz": "gzip stream is incomplete",
    "empty.cnf": "empty",
    "only-comments.cnf": "no header and no clause",
    "newlines-stripped.cnf": "line ends are gone.*--data-binary",
    "file-name-only.cnf": "'formula.cnf' is a file name.*--data-binary @",
    "web-page.cnf": "not DIMACS.*web page",
    "letter-in-clause.cnf": "'b' is not an integer",
    "fraction.cnf": "'1.5' is not an integer",
    "xor-line.cnf": "XOR",
    "quantifiers.cnf": "QDIMACS is not supported",
    "incremental.cnf": "incremental CNF",
    "two-files-joined.cnf": "second header",
    "huge-variable.cnf": "20,000,000 variables",
    "huge-header.cnf": "20,000,000 variables",
}


@pytest.mark.parametrize("name", READABLE)
def test_readable_file(name):
    expected = EXPECTED[name]
    for source in INPUTS / name, gzip.compress((INPUTS / name).read_bytes()):
        problem, warnings = read(source)
        assert (problem.variables, list(problem)) == (expected["variables"], expected["clauses"])
        assert bool(warnings) == expected["warns"]


@pytest.mark.parametrize("name", READABLE)
def test_strict_refuses_exactly_what_warns(name):
    if warnings := read(INPUTS / name).warnings:
        with pytest.raises(InputError, match="strict") as refusal:
            read(INPUTS / name, strict=True)
        assert warnings[0] in refusal.value.detail
    else:
        assert read(INPUTS / name, strict=True).warnings == ()


@pytest.mark.parametrize("name", [name for name in EXPECTED if name not in READABLE])
def test_refused_file(name):
    with pytest.raises(InputError, match=CAUSES[name]) as refusal:
        read(INPUTS / name)
    assert isinstance(refusal.value, TooLarge) == (EXPECTED[name]["refused"] == 413)
    assert refusal.value.line == EXPECTED[name].get("line", refusal.value.line)
