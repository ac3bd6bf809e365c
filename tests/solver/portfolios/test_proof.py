import gc
import tempfile
import threading

import pytest

import solver
from solver.errors import InputError
from solver.generate import uniform
from solver.problems import Formula
from solver.problems.parameters import FormulaParameters
from solver.run.findings import Findings, Refutation
from solver.run.log import Log
from solver.run.verdict import judge
from tests.support.formulas import broken, parities, pigeonhole, planted
from tests.support.proofs import first_fault, parse
from tests.support.service import eventually

CHAIN = [[-1, 2], [-2, 3], [4, 5]]
RING = parities([([i, i % 9 + 1, 10 + i // 2], i == 1) for i in range(2, 10)] + [([1, 2], 1)])


def assert_proved(result, clauses):
    assert (result.status, result.proof.checked) == ("UNSATISFIABLE", True)
    assert first_fault(clauses, parse(b"".join(result.proof.pieces()))) is None


@pytest.mark.parametrize("options", [{}, {"algorithm": "cdcl"}, {"threads": 3}])
@pytest.mark.parametrize(
    "formula",
    [Formula.of([[]]), Formula.of([[1], [-1, 2, 2], [-2]]), RING, uniform(60, 6, seed=1)],
    ids=["empty", "units", "parity", "random"],
)
def test_whatever_would_refute_a_formula_there_is_a_proof(formula, options):
    assert_proved(solver.solve(formula, proof=True, seed=1, **options), formula)


def test_a_pigeonhole_formula_is_proved_with_added_variables():
    result = solver.solve(pigeonhole(9), proof=True, seed=1)
    steps = parse(b"".join(result.proof.pieces()))
    assert any(abs(literal) > 90 for _, literals, _ in steps for literal in literals)


@pytest.mark.parametrize("options", [{}, {"algorithm": "cdcl"}, {"algorithm": "walk"}])
def test_a_solution_is_found_as_usual(options):
    formula = planted(200, 4, seed=1)
    result = solver.solve(formula, proof=True, seed=1, **options)
    assert broken(formula, result.assignment) == 0
    assert (result.status, result.proof, result.warnings) == ("SATISFIABLE", None, ())


def test_the_local_searches_keep_their_time_on_a_large_random_formula():
    result = solver.solve(uniform(3000, 4.1, seed=1), proof=True, seed=1, time_limit=600)
    assert result.status == "SATISFIABLE" and result.engine != "cdcl"


@pytest.mark.parametrize(
    ("algorithm", "assume", "clashing"),
    [
        ("auto", [4, 1, 1, -3], {1, -3}),
        ("cdcl", [4, 1, -3], {1, -3}),
        ("auto", [5, 1, -5], {5, -5}),
        ("inn", [5, 1, -5], {5, -5}),
    ],
)
def test_each_assumption_is_a_unit_clause_of_the_proof(algorithm, assume, clashing):
    result = solver.solve(CHAIN, proof=True, assume=assume, algorithm=algorithm)
    assert_proved(result, CHAIN + [[each] for each in assume])
    assert set(result.conflict["assumptions"]) == clashing


def test_the_other_questions_are_answered_beside_it():
    result = solver.solve(CHAIN, proof=True, assume=[4, 1, -3], explain=True, solutions=2)
    assert_proved(result, [*CHAIN, [4], [1], [-3]])
    assert result.conflict == {"assumptions": [1, -3], "constraints": [1, 2], "minimal": True}
    assert solver.solve(CHAIN, proof=True, assume=[1], forced=True).forced == [1, 2, 3]


@pytest.mark.parametrize("algorithm", ["auto", "cdcl"])
def test_a_cancel_ends_the_check_and_frees_the_disk(algorithm, monkeypatch):
    cancel, files, temporary_file = threading.Event(), [], tempfile.TemporaryFile

    def cancel_once_written(**options):
        files.append(temporary_file(**options))
        cancel.set()
        return files[-1]

    solver.solve([[]], proof=True, algorithm=algorithm)  # Compiling makes files too.
    monkeypatch.setattr(tempfile, "TemporaryFile", cancel_once_written)
    gc.disable()
    try:
        result = solver.solve(
            uniform(350, 4.5, seed=1), proof=True, algorithm=algorithm, assume=[7], cancel=cancel
        )
        eventually(lambda: files[0].closed)
    finally:
        gc.enable()
    assert (result.status, result.stop, result.proof) == ("UNKNOWN", "cancelled", None)


def test_a_refutation_without_a_proof_is_never_reported():
    findings = Findings()
    findings.refute(Refutation("parity"))
    with pytest.raises(RuntimeError, match="without a proof"):
        judge(Formula.of([[1], [-1]]), FormulaParameters(proof=True), findings, Log(), "solved")


@pytest.mark.parametrize(
    "problem",
    ["h 1 0\n2 -1 0\n", "p edge 2 1\ne 1 2\n", {"domains": {"a": [1]}, "constraints": []}],
)
def test_other_kinds_say_why_they_have_no_proof(problem):
    with pytest.raises(InputError, match=r"`proof` needs a cnf.*only plain clauses"):
        solver.solve(problem, proof=True)
    assert solver.solve(problem, proof=False).unsatisfied == 0
