"""A bit that flips in Redis spoils only its own job, and never changes an answer."""

from dataclasses import replace

import pytest

import solver
from tests.support.jobs import EASY, HOPELESS, finish, new_job, result_of, submit
from tests.support.storage import flip
from worker import task
from worker.errors import Damaged
from worker.model import ANONYMOUS, Usage
from worker.store import checksums

MODEL = solver.read(
    {
        "domains": {"x": {"min": 0, "max": 9999}},
        "constraints": [{"rule": "x >= 4321"}],
        "minimize": "x",
    }
).problem


def run_all(store, *job_ids):
    task.work(store, "holder", leaving=lambda: False)
    return [store.jobs.get(ANONYMOUS, each, assignment=True) for each in job_ids]


def test_no_flipped_bit_changes_a_problem(store, raw):
    stored = store.problems.put(ANONYMOUS, EASY)
    key = f"innsat:problem::{stored.id}"
    refused, size = 0, raw.hstrlen(key, 0)
    for at in range(size):
        flip(raw, key, 0, at)
        try:
            assert list(store.problems.load(ANONYMOUS, stored.id)) == list(EASY)
        except Damaged:
            refused += 1
        flip(raw, key, 0, at)
    assert refused > 0.9 * size


def test_a_damaged_problem_fails_only_its_job_until_it_is_sent_again(store, raw):
    job, other = store.jobs.submit(ANONYMOUS, new_job(MODEL)), submit(store)
    flip(raw, f"innsat:problem::{job.problem.id}", 0, 60)
    failed, done = run_all(store, job.id, other)
    assert (failed.state, done.state) == ("failed", "done") and "is damaged" in failed.error
    [again] = run_all(store, submit(store, new_job(MODEL)))
    assert again.result.objective == 4321


@pytest.mark.parametrize("field", [0, "summary"])
def test_an_upload_replaces_a_copy_whose_damage_nobody_has_met(store, raw, field):
    first = store.jobs.submit(ANONYMOUS, new_job(MODEL))
    flip(raw, f"innsat:problem::{first.problem.id}", field, -3)
    jobs = run_all(store, first.id, submit(store, new_job(MODEL)))
    assert [job.result.objective for job in jobs] == [4321, 4321]
    assert store.problems.get(ANONYMOUS, first.problem.id) == first.problem
    for job in jobs:
        store.jobs.delete(ANONYMOUS, job.id)
    assert store.statistics.usage(ANONYMOUS) == Usage(0, 0, 0, 0)


def test_a_damaged_summary_spoils_no_listing(store, raw):
    bad, good = (store.problems.put(ANONYMOUS, each) for each in (EASY, HOPELESS))
    flip(raw, f"innsat:problem::{bad.id}", "summary", -2)
    assert store.problems.page(ANONYMOUS)[0] == [good]
    with pytest.raises(Damaged):
        store.problems.get(ANONYMOUS, bad.id)
    assert store.problems.put(ANONYMOUS, EASY) == store.problems.get(ANONYMOUS, bad.id)


@pytest.mark.parametrize("part", ["figures", "details", "answer"])
def test_no_flipped_bit_changes_a_result(store, raw, part):
    job_id = submit(store)
    finish(store, job_id, result_of("solved", 0, broken=list(range(99))))
    key = f"innsat:job:{job_id}"
    for at in range(raw.hstrlen(key, part)):
        flip(raw, key, part, at)
        job = store.jobs.get(ANONYMOUS, job_id, assignment=True)
        assert (job.state, job.error, job.result) == (
            "failed",
            "The stored result is damaged.",
            None,
        )
        flip(raw, key, part, at)
    assert store.jobs.get(ANONYMOUS, job_id, assignment=True).state == "done"


def test_a_job_whose_request_has_changed_is_not_run(store, raw):
    bad, good = submit(store), submit(store)
    flip(raw, f"innsat:job:{bad}", "request", -4)
    assert store.attempts.claim_next("worker").job.id == good


def test_a_chunk_of_a_stream_checks_itself():
    packed = bytearray(checksums.compress(b"1 -2 3"))
    packed[-6] ^= 2
    with pytest.raises(Damaged, match="The stored proof is damaged"):
        checksums.decompress("proof", bytes(packed))


def test_a_stored_problem_has_the_warnings_of_its_latest_upload(store):
    def shown():
        return store.problems.get(ANONYMOUS, first.problem.id).warnings

    first = store.jobs.submit(ANONYMOUS, new_job(warnings=("Miscounted.",)))
    mended = store.jobs.submit(ANONYMOUS, new_job())
    assert (first.warnings, mended.warnings, shown()) == (("Miscounted.",), (), ())
    for warnings in ("No header.",), (), ("A title.",):
        assert store.problems.put(ANONYMOUS, EASY, warnings) == replace(
            first.problem, warnings=shown()
        )
        passing = store.jobs.submit(ANONYMOUS, new_job(warnings=("Of another file.",)))
        assert shown() == warnings
        store.jobs.delete(ANONYMOUS, passing.id)
    for job in first, mended:
        store.jobs.delete(ANONYMOUS, job.id)
    store.problems.delete(ANONYMOUS, first.problem.id)
    assert store.statistics.usage(ANONYMOUS) == Usage(0, 0, 0, 0)
