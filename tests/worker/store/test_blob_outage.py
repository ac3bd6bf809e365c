"""A job that cannot be loaded, because the blob store is away while Redis is not."""

from unittest.mock import Mock

import pytest

from solver.generate import uniform
from tests.support.jobs import new_job, submit
from worker import task
from worker.errors import Unavailable
from worker.model import ANONYMOUS
from worker.store.blobs.folder import Folder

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
