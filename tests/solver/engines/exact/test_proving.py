import errno
import os
from collections import Counter

import numpy as np
import pytest

from solver.check.proofs import ProofError
from solver.engines.exact.proving import prove
from solver.problems import Formula
from solver.proofs import recorder
from solver.proofs.rewriting import Rewriter
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import finish
from tests.support.formulas import broken, pigeonhole, planted, ragged
from tests.support.proofs import first_fault, parse


def proved(formula, max_bytes=2**30, **options):
    run = Run(Findings(), np.random.default_rng(0))
    finish(prove(formula, run, max_bytes, **options))
    return run.findings


def steps_of(formula, **options):
    proof, warning = proved(formula, **options).refutation.proof
    text = b"".join(proof.pieces())
    assert proof.checked and proof.bytes == len(text) and not warning
    steps = parse(text)
    assert first_fault(formula, steps) is None
    added = [id for id, _, _ in steps if id]
    assert added == sorted(added) and added[0] > formula.clauses
    return steps


def spread(formula, factor):
    return Formula(formula.variables * factor + 5, formula.literals * factor, formula.starts)


@pytest.mark.parametrize(
    "clauses",
    [
        [[]],
        [[1, 2], [], [3]],
        [[1], [-1], [2]],
        [[1, 1], [-1, -1]],
        [[1, 1, 2], [3, -3], [-1, 2], [1, -2], [1, -2], [-1, -2]],
        [[1], [-1, 2], [1, 5], [-2, 3, 4], [-3], [-4], [7, 8], [9]],
        [[20_000_000, 7], [-20_000_000], [-7, -7]],
    ],
)
def test_the_proof_is_about_the_clauses_as_read(clauses):
    steps_of(Formula.of(clauses))


def test_proofs_of_untidy_formulas_hold():
    for seed in range(20):
        steps_of(spread(ragged(20, 250, seed), 1 + seed % 2 * 999))


@pytest.mark.parametrize("factor", [1, 1000])
def test_variables_that_cadical_adds_follow_the_formulas_own(factor):
    formula = spread(pigeonhole(7), factor)
    steps = steps_of(formula, extend=True)
    assert any(hint < 0 for _, _, hints in steps for hint in hints)
    variables = {abs(literal) for _, literals, _ in steps for literal in literals}
    assert min(variables - set(np.abs(formula.literals))) == formula.variables + 1


def test_a_model_is_offered_in_the_formulas_own_numbers():
    formula = spread(planted(50, 4, seed=1), 1000)
    findings = proved(formula, phases=[1000, -2000, 3])
    assert not findings.refutation
    assert broken(formula, formula.answer(findings.best.values)) == 0


def test_drat_adds_and_deletes_the_same_clauses():
    formula = Formula.of([[1, 1, 2], *pigeonhole(6)])
    proof = proved(formula).refutation.proof.proof
    clauses, expected = dict(enumerate(formula, 1)), []
    for id, literals, hints in parse(b"".join(proof.pieces())):
        clauses[id] = literals
        expected += [literals] if id else [["d", *clauses[each]] for each in hints]
    lines = b"".join(proof.pieces("drat")).decode().splitlines()
    assert lines == [" ".join(map(str, [*each, 0])) for each in expected]
    assert Counter(line[0] for line in lines)["d"] > 100


def test_a_proof_past_the_limit_is_checked_and_dropped():
    size = proved(pigeonhole(6)).refutation.proof.proof.bytes
    assert proved(pigeonhole(6), size).refutation.proof.proof
    proof, warning = proved(pigeonhole(6), size - 1).refutation.proof
    assert proof is None and "INNSAT_MAX_PROOF_BYTES" in warning


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs a device that is full")
def test_a_full_disk_costs_the_proof_and_not_the_answer(monkeypatch):
    full = lambda buffering: open("/dev/full", "wb", buffering)  # noqa: E731, PTH123, SIM115
    monkeypatch.setattr(recorder.tempfile, "TemporaryFile", full)
    proof, warning = proved(pigeonhole(5)).refutation.proof
    assert proof is None and os.strerror(errno.ENOSPC) in warning


@pytest.mark.parametrize("max_bytes", [1, 2**30])
def test_a_proof_that_fails_refutes_nothing(monkeypatch, max_bytes):
    rewrite = Rewriter.rewrite
    monkeypatch.setattr(
        Rewriter, "rewrite", lambda *given: (text.replace(b"-", b"") for text in rewrite(*given))
    )
    with pytest.raises(ProofError, match="does not follow"):
        proved(pigeonhole(7), max_bytes)
