import json

import pytest

import solver
from solver.formats import read
from solver.generate import uniform

CLAUSES = [*uniform(900, 1, seed=1), [], [5]]


@pytest.mark.parametrize("layout", [{}, {"indent": "\t"}, {"separators": (",", ":")}])
def test_a_long_list_is_read_as_json_reads_it(layout):
    document = {"clauses": CLAUSES, "names": {"é": 1}}
    assert list(read(json.dumps(document, **layout).encode()).problem) == CLAUSES


@pytest.mark.parametrize(
    "fault",
    [
        *["[01]", "[1,]", "[,1]", "[1 2]", "[-]", "[--1]", "[+1]", "[1.5]", "[1e3]", "[[1]]", "1"],
        *["", "[true]", "[1][2]", "[99999999999999999999]", "[4294967297]", "[1, 0]", "[\u0661]"],
    ],
)
def test_a_fault_in_the_middle_is_refused(fault):
    half = json.dumps(CLAUSES)[1:-1]
    with pytest.raises(solver.InputError):
        read(f'{{"clauses": [{half}, {fault}, {half}]}}'.encode())
