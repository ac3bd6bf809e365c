import pytest

from solver.check.proofs import check_proof
from solver.proofs.rewriting import Rewriter
from tests.support.formulas import pigeonhole
from tests.support.jobs import new_job, submit
from worker import task
from worker.errors import Unavailable
from worker.model import ANONYMOUS
from worker.proofs import ATTACHMENT
from worker.store.attachments import Attachments

FORMULA = pigeonhole(7)


def worked(store):
    job_id = submit(store, new_job(FORMULA, {"algorithm": "cdcl", "proof": True}))
    task.work(store, "worker", lambda: False)
    return store.jobs.get(ANONYMOUS, job_id)


@pytest.mark.parametrize("setting", ["max_proof_bytes", "max_store_bytes_per_key"])
def test_past_a_limit_the_answer_has_a_warning_in_place_of_the_proof(open_store, setting):
    job = worked(open_store(**{setting: 30_000}))
    assert (job.state, job.result.status, job.result.proof) == ("done", "UNSATISFIABLE", None)
    (warning,) = job.result.warnings
    assert "checked, but not kept" in warning and f"INNSAT_{setting.upper()}" in warning


def test_a_proof_that_fails_its_check_fails_the_job(store, monkeypatch):
    monkeypatch.setattr(Rewriter, "rewrite", lambda *_: [b"999 0 1 0\n"])
    monkeypatch.setattr("solver.solving.compile_once", lambda _: None)
    job = worked(store)
    assert job.state == "failed" and (not job.result or job.result.status == "UNKNOWN")
    assert "proof failed its check" in job.error and "Line 1: Clause 999" in job.error


def test_a_proof_outlasts_a_store_that_is_away(store, monkeypatch):
    put, faults = Attachments.put, [Unavailable("away")]

    def put_at_last(*given):
        if faults:
            raise faults.pop()
        return put(*given)

    monkeypatch.setattr(Attachments, "put", put_at_last)
    job = worked(store)
    stored = store.attachments.open(ANONYMOUS, job.id, ATTACHMENT)
    assert stored.size == job.result.proof.bytes
    check_proof(FORMULA, stored.pieces)
