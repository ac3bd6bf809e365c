"""What happens to jobs when the blob store fails or hangs while Redis still works."""

import errno
import os
from pathlib import Path
from unittest.mock import Mock

import pytest

from solver.generate import uniform
from tests.support.jobs import new_job, result_of, submit
from tests.support.service import eventually
from tests.support.storage import noise
from worker import task
from worker.errors import Unavailable
from worker.model import ANONYMOUS
from worker.reporter import Reporter
from worker.store import attempts, streams
from worker.store.blobs.folder import Folder
from worker.store.blobs.layout import Chunk

FORMULA = uniform(200, 3.0, seed=1)


def test_a_cancel_ends_a_job_that_waits_for_its_problem(blob_store, monkeypatch):
    job_id = submit(blob_store, new_job(FORMULA))
    blob_store.archiver.run()
    reads = iter(range(100))

    def read(*_):
        assert next(reads, None) is not None, "The cancel was never heard."
        blob_store.jobs.cancel(ANONYMOUS, job_id)
        raise Unavailable("away")

    monkeypatch.setattr(Folder, "read", read)
    task.work(blob_store, "holder", leaving=lambda: False)
    assert blob_store.jobs.get(ANONYMOUS, job_id).state == "cancelled"


def test_a_job_waits_for_its_large_parameters_in_the_queue(blob_store, monkeypatch):
    initial = list(range(1, 201))
    job_id = submit(blob_store, new_job(FORMULA, {"initial": initial}))
    blob_store.archiver.run()
    with monkeypatch.context() as outage:
        outage.setattr(Folder, "read", Mock(side_effect=Unavailable("away")))
        with pytest.raises(Unavailable):
            blob_store.attempts.claim_next("holder")
    job = blob_store.jobs.get(ANONYMOUS, job_id)
    assert (job.state, job.attempts) == ("queued", 0)
    claim = blob_store.attempts.claim_next("holder")
    assert (claim.job.parameters["initial"], claim.elapsed) == (initial, 0)


def test_the_lease_is_renewed_while_the_blob_store_hangs(open_store, blobs, raw, monkeypatch):
    store = open_store(blob_url=str(blobs), lease_seconds=1)
    job_id = submit(store, new_job(FORMULA, {"initial": list(range(1, 201))}))
    store.archiver.run()
    hung = []

    def hanging(call):
        def after_a_renewal(*arguments):
            lease = raw.zscore("innsat:leases", f"{job_id}/1")
            eventually(lambda: raw.zscore("innsat:leases", f"{job_id}/1") > lease + 300)
            hung.append(call.__name__)
            return call(*arguments)

        return after_a_renewal

    monkeypatch.setattr(Folder, "write", hanging(Folder.write))
    monkeypatch.setattr(attempts, "DIRECT_BYTES", 0)
    with monkeypatch.context() as patch:
        patch.setattr(Folder, "read", hanging(Folder.read))
        claim = store.attempts.claim_next("holder")
    assert store.streams.append(claim, "solutions", Chunk(0, 1, noise(2**16)))
    store.jobs.cancel(ANONYMOUS, job_id)
    store.attempts.report(job_id, "holder", result=result_of(), outcome="finished")
    assert hung == ["read", "write", "write"]


def test_archiving_goes_on_although_nothing_can_be_deleted(blob_store, blobs, monkeypatch):
    job_id = submit(blob_store, new_job(FORMULA))
    blob_store.archiver.run()
    blob_store.jobs.delete(ANONYMOUS, job_id)
    monkeypatch.setattr(Folder, "delete", Mock(side_effect=Unavailable("It is not allowed.")))
    submit(blob_store, new_job(uniform(200, 3.0, seed=2)))
    with pytest.raises(Unavailable):
        blob_store.archiver.run()
    assert len(list(blobs.glob("*/*"))) == 2


@pytest.mark.parametrize(
    ("code", "failures", "server_is_lost", "state"),
    [
        (errno.ESTALE, 2, False, "done"),
        (errno.EIO, 1, False, "done"),
        (errno.EIO, 2, True, "done"),
        (errno.EIO, 2, False, "failed"),
        (errno.ENOENT, 1, True, "done"),
        (errno.ENOENT, 1, False, "failed"),
    ],
)
def test_only_a_lasting_fault_of_the_file_fails_its_job(
    blob_store, blobs, monkeypatch, code, failures, server_is_lost, state
):
    job_id = submit(blob_store, new_job(FORMULA))
    blob_store.archiver.run()
    faults, real_open = [OSError(code, os.strerror(code))] * failures, Path.open

    def flaky_open(path, *arguments, **options):
        if faults and path.is_relative_to(blobs):
            raise faults.pop()
        return real_open(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", flaky_open)
    monkeypatch.setattr(task, "RETRY_SECONDS", 0)
    if server_is_lost:
        monkeypatch.setattr(os, "statvfs", Mock(side_effect=faults[0]))
    task.work(blob_store, "holder", leaving=lambda: False)
    job = blob_store.jobs.get(ANONYMOUS, job_id)
    assert (job.state, job.attempts, faults) == (state, 1, [])


def test_a_cancel_ends_a_job_that_waits_to_store_its_solutions(blob_store, monkeypatch):
    job_id = submit(blob_store, new_job(parameters={"algorithm": "auto", "solutions": 2}))
    real_complete, tries = Reporter.complete, iter(range(100))

    def complete(reporter, result):
        assert next(tries, None) is not None, "The cancel was never heard."
        blob_store.jobs.cancel(ANONYMOUS, job_id)
        return real_complete(reporter, result)

    monkeypatch.setattr(Reporter, "complete", complete)
    monkeypatch.setattr(streams, "DIRECT_BYTES", 0)
    monkeypatch.setattr(Folder, "write", Mock(side_effect=Unavailable("It is away.")))
    task.work(blob_store, "holder", leaving=lambda: False)
    job = blob_store.jobs.get(ANONYMOUS, job_id)
    assert job.ended
    assert (job.result.count, job.result.complete) == (0, False)
    assert job.result.warnings == ("Not all solutions could be stored. It is away.",)
