import io
import subprocess
import sys
import threading

import numpy as np
import pytest
from pysat.formula import CNF, WCNF, CNFPlus

import solver
from solver.generate import uniform
from tests.support.files import INPUTS

FORCED = [[1, -2], [2]]
FORCED_FILE = b"p cnf 2 2\n1 -2 0\n2 0\n"


def test_every_form_of_a_formula(tmp_path):
    path = tmp_path / "f.cnf"
    path.write_bytes(FORCED_FILE)
    text = FORCED_FILE.decode()
    files = [path, str(path), FORCED_FILE, text, io.BytesIO(FORCED_FILE), io.StringIO(text)]
    values = [FORCED, iter(FORCED), np.array([[1, -2], [2, 2]]), {"clauses": FORCED}]
    read = [CNF(from_clauses=FORCED), solver.read(path), solver.read(path).problem]
    for problem in *files, *values, *read:
        assert solver.solve(problem, algorithm="walk").assignment.tolist() == [1, 2]


def test_a_pysat_wcnf_keeps_its_weights():
    formula = WCNF()
    formula.extend([[1], [-1], [2]], weights=[5, 3, None])
    assert solver.read(formula).problem.weights.tolist() == [-1, 5, 3]


def test_a_pysat_weight_is_any_whole_number_and_a_fault_has_no_line():
    formula = WCNF(from_string="h 1 0\n2.0 -1 0\n")
    formula.append([2], weight=3.0)
    assert solver.read(formula, strict=True).problem.weights.tolist() == [-1, 2, 3]
    formula.append([2], weight=2.5)
    with pytest.raises(solver.InputError, match=r"^`soft\[2\]\[0\]` is 2.5"):
        solver.read(formula)


def test_cardinality_constraints_are_not_dropped():
    formula = CNFPlus()
    formula.append([[1, 2], 1], is_atmost=True)
    with pytest.raises(solver.InputError, match="Cardinality"):
        solver.solve(formula)


def test_warnings_are_issued_at_the_caller_or_refused():
    with pytest.warns(solver.InputWarning, match="no header") as issued:
        solver.solve(INPUTS / "no-header.cnf", algorithm="walk")
    assert issued[0].filename == __file__
    with pytest.raises(solver.InputError, match="no header"):
        solver.solve(INPUTS / "no-header.cnf", strict=True)


@pytest.mark.parametrize(
    ("problem", "options", "cause"),
    [
        (7, {}, "not a problem"),
        ([[1, 0, 2]], {}, r"clauses\[0\]\[1\]"),
        (FORCED, {"sed": 1}, "no parameter 'sed'"),
        (FORCED, {"limits": solver.Limits(max_variables=1)}, "limit"),
    ],
)
def test_refusals(problem, options, cause):
    with pytest.raises(solver.InputError, match=cause):
        solver.solve(problem, **options)


def test_progress_can_cancel():
    cancel = threading.Event()
    result = solver.solve(
        uniform(300, 8), algorithm="walk", on_progress=lambda _: cancel.set(), cancel=cancel
    )
    assert (result.status, result.stop) == ("UNKNOWN", "cancelled")


def test_the_command_starts_without_loading_numba():
    script = "import sys, solver, app.cli; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
