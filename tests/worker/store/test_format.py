"""Each format-N.json is what a release stored, and what it showed of that. None is rewritten."""

import base64
import json
from dataclasses import asdict, astuple
from pathlib import Path
from statistics import fmean

import numpy as np
import orjson
import pytest

from solver.problems.trace import as_dicts
from tests.support.jobs import new_job, submit
from tests.support.service import Command
from tests.support.storage import archive, flip
from worker import task
from worker.errors import IdempotencyConflict, NewerFormat
from worker.model import STATES, Usage
from worker.streams import read_rows

OWNER = "sample"


def as_bytes(value):
    return base64.b64decode(value["base64"]) if isinstance(value, dict) else value


def load_sample(number, raw, blobs):
    """Returns what was shown."""
    sample = json.loads(Path(__file__).with_name(f"format-{number}.json").read_text("utf-8"))
    for key, value in sample["strings"].items():
        raw.set(key, value)
    for key, fields in sample["hashes"].items():
        raw.hset(key, mapping={name: as_bytes(value) for name, value in fields.items()})
    for key, entries in sample["sorted sets"].items():
        raw.zadd(key, {as_bytes(member): score for member, score in entries})
    for key, members in sample.get("sets", {}).items():
        raw.sadd(key, *members)
    for name, content in sample.get("blobs", {}).items():
        (blobs / name).parent.mkdir(parents=True, exist_ok=True)
        (blobs / name).write_bytes(as_bytes(content))
    return sample["shown"]


@pytest.fixture
def sample(store, raw, blobs):
    load_sample(1, raw, blobs)
    return store


def _as_list(value):
    return value.tolist() if isinstance(value, np.ndarray) else list(value)


def everything_in(store):
    jobs = [store.jobs.get(OWNER, job.id, assignment=True) for job in store.jobs.page(OWNER)[0]]
    proofs = (store.attachments.open(OWNER, job.id, "proof") for job in jobs)
    solutions = (store.streams.read(OWNER, job.id, "solutions").chunks for job in jobs)
    shown = {
        "proofs": [proof and b"".join(proof.pieces).decode() for proof in proofs],
        "solutions": [list(read_rows(chunks)) for chunks in solutions],
        "jobs": [asdict(job) for job in jobs],
        "traces": [as_dicts(store.traces.read(OWNER, job.id).rows) for job in jobs],
        "problems": [asdict(store.problems.get(OWNER, job.problem.id)) for job in jobs],
        "batches": [asdict(store.batches.get(OWNER, b.id)) for b in store.batches.page(OWNER)[0]],
    }
    return json.loads(orjson.dumps(shown, default=_as_list))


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


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_format_opens_whole(blob_store, raw, blobs, number):
    shown = load_sample(number, raw, blobs)
    for _ in "as it was", "once its bulk is archived":
        assert_still_shown(shown, everything_in(blob_store))
        for problem in blob_store.problems.page(OWNER)[0]:
            loaded = blob_store.problems.load(OWNER, problem.id)
            assert (loaded.kind, loaded.variables, loaded.clauses) == astuple(problem)[1:4]
        archive(blob_store)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_work_that_a_format_left_unfinished_goes_on(blob_store, raw, blobs, number):
    store = blob_store
    load_sample(number, raw, blobs)
    (queued,), _ = store.jobs.page(OWNER, state="queued")
    (running,), _ = store.jobs.page(OWNER, state="running")
    with pytest.raises(IdempotencyConflict):  # The key is still taken, so no job runs twice.
        store.jobs.submit(OWNER, new_job(parameters={"seed": 1}), "a key")
    again = store.jobs.submit(OWNER, new_job(queued.problem))
    task.work(store, "holder", leaving=lambda: False)
    for job in queued, running, again:
        assert store.jobs.get(OWNER, job.id).result.status == "SATISFIABLE"
    assert [job.webhook.state for job in store.deliveries.take(9, seconds=1)] == ["pending"]

    for job in store.jobs.page(OWNER)[0]:
        store.jobs.delete(OWNER, job.id)
    for problem in store.problems.page(OWNER)[0]:
        store.problems.delete(OWNER, problem.id)
    assert store.statistics.usage(OWNER) == Usage(0, 0, 0, 0)


@pytest.mark.parametrize("number", [1, 2])
def test_a_migration_outlasts_kills_in_its_middle(broker, open_store, raw, blobs, number):
    shown = load_sample(number, raw, blobs)
    original = next(job["id"] for job in shown["jobs"] if job["state"] == "queued")
    fields = raw.hgetall(f"innsat:job:{original}")
    copies = [f"{each:024}" for each in range(600)]
    with raw.pipeline() as pipeline:
        for copy in copies:
            record = json.loads(fields[b"record"]) | {"id": copy, "owner": "other"}
            pipeline.hset(f"innsat:job:{copy}", mapping=fields | {b"record": json.dumps(record)})
        pipeline.execute()

    for _ in range(2):  # The process that migrates stops after a step, and Redis is killed.
        open_store()._scripts.run("migrate", migrating=True, cursor="0", changed=False)
        done = [raw.hget(f"innsat:job:{copy}", "request").startswith(b"#") for copy in copies]
        assert any(done) and not all(done)
        assert raw.get("innsat:format") == b"3"  # So the older release keeps out.
        broker.kill()
        broker.start()
    store = open_store(blob_url=str(blobs))
    assert_still_shown(shown, everything_in(store))
    assert all(store.jobs.get("other", copy).state == "queued" for copy in copies)
    if number == 1:
        assert raw.zcard("innsat:line:other:first") == len(copies)
        each = 1000 + len(fields[b"request"])
        assert store.statistics.usage("other").stored_bytes == len(copies) * each


@pytest.mark.parametrize("number", [1, 2])
def test_a_migrated_result_is_checked_like_any_other(blob_store, raw, blobs, number):
    load_sample(number, raw, blobs)
    done, _ = blob_store.jobs.page(OWNER, state="done")
    job = next(job for job in done if raw.hexists(f"innsat:job:{job.id}", "answer"))
    flip(raw, f"innsat:job:{job.id}", "answer", 0)
    assert blob_store.jobs.get(OWNER, job.id, assignment=True).state == "failed"


def test_a_model_of_format_3_keeps_its_data_and_its_meaning(blob_store, raw, blobs):
    shown = load_sample(3, raw, blobs)
    (then,) = (job for job in shown["jobs"] if job["problem"]["kind"] == "csp")
    stored = blob_store.jobs.get(OWNER, then["id"]).problem
    again = blob_store.jobs.submit(OWNER, new_job(stored))
    task.work(blob_store, "holder", leaving=lambda: False)
    result = blob_store.jobs.get(OWNER, again.id, assignment=True).result
    assert (result.status, result.objective) == ("OPTIMUM", 39.75)
    assert result.values == {"works[ann]": True, "works[bob]": False, "works[cy]": True}


def test_a_newer_format_is_refused_and_left_alone(sample, raw, broker, tmp_path):
    raw.set("innsat:format", 4)
    before = {key: raw.dump(key) for key in raw.scan_iter()}
    for call in lambda: submit(sample), lambda: sample.jobs.page(OWNER), sample.tidy:
        with pytest.raises(NewerFormat):
            call()
    worker = Command.innsat("worker", tmp_path / "log", redis_url=broker.url)
    try:
        assert worker.popen.wait(120) == 1
    finally:
        worker.kill()
    assert "format 4, and this release reads up to 3: upgrade innsat" in worker.output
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
