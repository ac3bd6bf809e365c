"""format-1.json is what release 1.0 stored, and what it showed of that. It is never rewritten."""

import base64
import json
from dataclasses import asdict
from pathlib import Path
from statistics import fmean

import orjson
import pytest

from solver.problems import storage
from solver.problems.trace import as_dicts
from tests.support.jobs import new_job, submit
from tests.support.service import Command
from worker import task
from worker.errors import NewerFormat
from worker.model import STATES

SAMPLE = json.loads(Path(__file__).with_name("format-1.json").read_text("utf-8"))
OWNER = "sample"


def as_bytes(value):
    return base64.b64decode(value["base64"]) if isinstance(value, dict) else value


@pytest.fixture
def sample(store, raw):
    for key, value in SAMPLE["strings"].items():
        raw.set(key, value)
    for key, fields in SAMPLE["hashes"].items():
        raw.hset(key, mapping={name: as_bytes(value) for name, value in fields.items()})
    for key, entries in SAMPLE["sorted sets"].items():
        raw.zadd(key, {as_bytes(member): score for member, score in entries})
    return store


def everything_in(store):
    jobs = [store.jobs.get(OWNER, job.id, assignment=True) for job in store.jobs.page(OWNER)[0]]
    shown = {
        "jobs": [asdict(job) for job in jobs],
        "traces": [as_dicts(store.traces.read(OWNER, job.id).rows) for job in jobs],
        "problems": [asdict(store.problems.get(OWNER, job.problem.id)) for job in jobs],
        "batches": [asdict(store.batches.get(OWNER, b.id)) for b in store.batches.page(OWNER)[0]],
    }
    return json.loads(orjson.dumps(shown, default=lambda array: array.tolist()))


def assert_still_shown(then, now):
    """A later release may show more."""
    if isinstance(then, dict):
        for name, value in then.items():
            assert_still_shown(value, now[name])
    elif isinstance(then, list):
        for pair in zip(then, now, strict=True):
            assert_still_shown(*pair)
    else:
        assert now == then


def test_format_1_opens_whole(sample):
    assert_still_shown(SAMPLE["shown"], everything_in(sample))
    for job in sample.jobs.page(OWNER)[0]:
        assert storage.identify(sample.problems.load(OWNER, job.problem.id)) == job.problem.id


def test_work_that_format_1_left_unfinished_goes_on(sample):
    (queued,), _ = sample.jobs.page(OWNER, state="queued")
    assert sample.jobs.submit(OWNER, new_job(parameters={"seed": 1}), "a key").id == queued.id
    task.work(sample, "holder", leaving=lambda: False)
    assert sample.jobs.get(OWNER, queued.id).result.status == "SATISFIABLE"
    assert [job.webhook.state for job in sample.deliveries.take(9, seconds=1)] == ["pending"]


def test_a_newer_format_is_refused_and_left_alone(sample, raw, broker, tmp_path):
    raw.set("innsat:format", 3)
    before = {key: raw.dump(key) for key in raw.scan_iter()}
    for call in lambda: submit(sample), lambda: sample.jobs.page(OWNER), sample.tidy:
        with pytest.raises(NewerFormat):
            call()
    worker = Command.innsat("worker", tmp_path / "log", redis_url=broker.url)
    try:
        assert worker.popen.wait(120) == 1
    finally:
        worker.kill()
    assert "format 3, and this release reads up to 2: upgrade innsat" in worker.output
    assert {key: raw.dump(key) for key in raw.scan_iter()} == before


def test_a_batch_of_format_1_gains_its_parameters_and_its_figures_by_algorithm(sample):
    (listed,), _ = sample.batches.page(OWNER)
    batch, jobs = sample.batches.get(OWNER, listed.id), sample.batches.jobs(OWNER, listed.id)
    assert (batch.name, batch.parameters["time_limit"]) == (None, jobs[0].parameters["time_limit"])
    assert (batch.parameters, batch.by_algorithm) == (listed.parameters, listed.by_algorithm)
    assert batch.by_algorithm.keys() == {job.parameters["algorithm"] for job in jobs}
    for algorithm, summary in batch.by_algorithm.items():
        own = [job for job in jobs if job.parameters["algorithm"] == algorithm]
        assert summary.counts == {state: sum(job.state == state for job in own) for state in STATES}
        seconds = [job.result.seconds for job in own if job.state == "done"]
        assert summary.mean_seconds == (pytest.approx(fmean(seconds)) if seconds else None)
    assert batch.counts["done"]
