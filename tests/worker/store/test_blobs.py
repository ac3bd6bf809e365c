import shutil
from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest

from solver.formats import storage
from solver.generate import uniform
from tests.support.jobs import after_tidying, finish, new_job, result_of, rows_of, submit
from tests.support.service import eventually
from tests.support.storage import archive, files_in, memory_of, noise
from worker import task
from worker.errors import Damaged, Full, Unavailable
from worker.model import ANONYMOUS
from worker.store.blobs import Blobs, folder
from worker.store.blobs.layout import Chunk
from worker.store.traces import chunk_rows

LARGE = uniform(100_000, 4.2, seed=1)
MIDDLING = uniform(1000, 4.2, seed=1)  # It goes through Redis.
INITIAL = list(range(1, 100_001))
ANSWER = np.arange(1, 100_001, dtype=np.int32) * np.random.default_rng(1).choice([-1, 1], 100_000)


def run_large_job(store):
    """A job with every kind of bulk."""
    job = store.jobs.submit(ANONYMOUS, new_job(LARGE, {"initial": INITIAL}), "a key")
    claim = store.attempts.claim_next("worker")
    store.attempts.report(job.id, "worker", chunks=chunk_rows(rows_of(0, 30_000), 0))
    for i in range(3):
        store.streams.append(claim, "solutions", Chunk(i, 1, noise(100_000, i)))
    store.attachments.put(claim, "proof", BytesIO(noise(1_500_000)))
    result = result_of("solved", 0, assignment=ANSWER)
    store.attempts.report(job.id, "worker", result=result, outcome="finished")
    return job


def assert_whole(store, job):
    found = store.jobs.get(ANONYMOUS, job.id, assignment=True)
    assert (found.state, found.parameters["initial"]) == ("done", INITIAL)
    assert np.array_equal(found.result.assignment, ANSWER)
    assert storage.identify(store.problems.load(ANONYMOUS, job.problem.id)) == job.problem.id
    rows = store.traces.read(ANONYMOUS, job.id, 12_345, 2000).rows
    assert rows.tobytes() == rows_of(12_345, 14_345).tobytes()
    solutions = store.streams.read(ANONYMOUS, job.id, "solutions", 2).chunks
    assert list(solutions) == [Chunk(2, 1, noise(100_000, 2))]
    assert b"".join(store.attachments.open(ANONYMOUS, job.id, "proof").pieces) == noise(1_500_000)


def test_an_ended_job_leaves_redis_and_deleting_it_gives_the_disk_back(blob_store, raw, blobs):
    job = run_large_job(blob_store)
    assert_whole(blob_store, job)
    archive(blob_store)
    assert_whole(blob_store, job)
    assert len(files_in(blobs)) == 6
    with_job = memory_of(raw)
    assert with_job < 8000  # With the keys that a whole service shares.
    on_disk = sum(path.stat().st_size for path in files_in(blobs))
    assert blob_store.statistics.usage(ANONYMOUS).stored_bytes == pytest.approx(on_disk, abs=9000)

    blob_store.jobs.delete(ANONYMOUS, job.id)
    archive(blob_store)
    assert (files_in(blobs), blob_store.statistics.usage(ANONYMOUS).stored_bytes) == ([], 0)


def test_a_blob_store_can_be_added_later_and_is_read_by_a_process_without_it(
    store, blob_store, raw
):
    job = run_large_job(store)
    assert memory_of(raw) > 3_000_000
    archive(blob_store)
    assert memory_of(raw) < 8000
    assert_whole(store, job)


def test_a_batch_stores_a_large_parameter_once(any_store):
    batch = any_store.batches.submit(ANONYMOUS, [new_job(LARGE, {"initial": INITIAL})] * 5)
    stored = any_store.statistics.usage(ANONYMOUS).stored_bytes
    for job_id in batch.jobs[1:]:
        any_store.jobs.delete(ANONYMOUS, job_id)
    assert stored - any_store.statistics.usage(ANONYMOUS).stored_bytes < 4 * 2000
    assert any_store.attempts.claim_next("worker").job.parameters["initial"] == INITIAL


def flip_a_byte(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda path: path.unlink(), "is missing"),
        (lambda path: path.write_bytes(path.read_bytes()[:-1]), "is cut short"),
        (flip_a_byte, "does not match its checksum"),
    ],
)
def test_a_damaged_problem_fails_its_own_job_and_is_mended_by_sending_it(
    blob_store, blobs, damage, cause
):
    store = blob_store
    doomed, other = submit(store, new_job(MIDDLING)), submit(store)
    archive(store)
    damage(*files_in(blobs))
    task.work(store, "worker", leaving=lambda: False)
    failed = store.jobs.get(ANONYMOUS, doomed)
    assert (failed.state, store.jobs.get(ANONYMOUS, other).state) == ("failed", "done")
    assert "The stored problem is lost" in failed.error
    assert cause in failed.error

    store.problems.put(ANONYMOUS, MIDDLING)
    assert list(store.problems.load(ANONYMOUS, failed.problem.id)) == list(MIDDLING)


def test_lost_blobs_are_named_and_a_job_is_whole_again_when_they_are_restored(blob_store, blobs):
    store, job = blob_store, run_large_job(blob_store)
    archive(store)
    away = blobs.rename(blobs.with_name("away"))
    blobs.mkdir()  # With no folder at all, the store would wait for it.
    failed = store.jobs.get(ANONYMOUS, job.id, assignment=True)
    assert (failed.state, failed.result) == ("failed", None)
    assert "is missing" in failed.error
    assert [each.id for each in store.jobs.page(ANONYMOUS)[0]] == [job.id]
    with pytest.raises(Damaged, match="trace"):
        store.traces.read(ANONYMOUS, job.id)
    away.rename(blobs)
    assert_whole(store, job)


def test_a_job_whose_parameters_are_lost_fails_and_the_next_runs(blob_store, blobs):
    doomed = submit(blob_store, new_job(LARGE, {"initial": INITIAL}))
    other = submit(blob_store)
    archive(blob_store)
    shutil.rmtree(blobs)
    blobs.mkdir()
    assert blob_store.attempts.claim_next("worker").job.id == other
    assert "parameter is lost" in blob_store.jobs.get(ANONYMOUS, doomed).error


def test_orphans_are_removed_and_nothing_else_is(open_store, blobs):
    store = open_store(blob_url=str(blobs), lease_seconds=1)
    store.problems.put(ANONYMOUS, LARGE)
    (kept,) = files_in(blobs)
    another_service = blobs / "0000" / "theirs"
    another_service.parent.mkdir()
    for path in another_service, kept.with_name("forgotten"):
        path.touch()

    with Blobs(store._scripts).writer() as slow:
        under_way = blobs / slow.write("slow", [Chunk(0, 1, b"x")]).split()[0]
        killed = Blobs(store._scripts).writer()
        killed._closed.set()  # It renews nothing, and is never left.
        abandoned = blobs / killed.write("killed", [Chunk(0, 1, b"x")]).split()[0]
        after_tidying(store, lambda: archive(store) or not abandoned.exists())
        assert set(files_in(blobs)) == {kept, another_service, under_way}
    archive(store)
    assert set(files_in(blobs)) == {kept, another_service}


def test_an_upload_whose_blob_was_removed_stores_nothing(blob_store, raw):
    def jobs():
        yield new_job(LARGE)
        raw.delete("innsat:loose-blobs")

    with pytest.raises(Unavailable, match="lost a part"):
        blob_store.batches.submit(ANONYMOUS, jobs())
    assert blob_store.problems.page(ANONYMOUS) == ([], None)


def test_a_nearly_full_disk_refuses_new_work_and_finishes_the_old(blob_store, blobs, monkeypatch):
    blobs.mkdir()
    accepted = blob_store.jobs.submit(ANONYMOUS, new_job(LARGE), "a key")
    disk = shutil.disk_usage(blobs)._replace(free=1000)
    monkeypatch.setattr(folder.shutil, "disk_usage", lambda _: disk)
    with pytest.raises(Full, match="disk"):
        submit(blob_store)
    assert blob_store.jobs.submit(ANONYMOUS, new_job(LARGE), "a key") == accepted
    warnings = (noise(1_500_000).hex(),)
    finish(blob_store, accepted.id, replace(result_of(), warnings=warnings))
    assert blob_store.jobs.get(ANONYMOUS, accepted.id).result.warnings == warnings


def test_a_bucket_serves_as_a_folder_does(open_store, bucket):
    store = open_store(blob_url=f"s3://{bucket.name}/some/prefix")
    job = run_large_job(store)
    archive(store)
    assert_whole(store, job)
    by_size = sorted(bucket.objects.all(), key=lambda each: each.size)
    assert [each.key.startswith("some/prefix/") for each in by_size] == [True] * 6

    problem = by_size[-1]
    for damage, cause in (lambda: problem.put(Body=b"x"), "cut short"), (problem.delete, "missing"):
        damage()
        with pytest.raises(Damaged, match=cause):
            store.problems.load(ANONYMOUS, job.problem.id)
    bucket.put_object(Key=problem.key + "-forgotten", Body=b"x")
    store.jobs.delete(ANONYMOUS, job.id)
    store.archiver.scan()
    archive(store)
    assert list(bucket.objects.all()) == []

    with pytest.raises(Unavailable, match="INNSAT_BLOB_URL"):
        submit(open_store(blob_url="s3://no-such-bucket"), new_job(LARGE))


def test_while_jobs_come_in_the_archiver_waits_but_not_for_ever(blob_store, raw, blobs):
    submit(blob_store, new_job(MIDDLING))
    raw.incrby("innsat:order", 3600 * 10**6)  # As if the last submission were always just now.
    blob_store.archiver.run(patience=3600)
    assert not files_in(blobs)
    eventually(lambda: blob_store.archiver.run(patience=0.01) or files_in(blobs))
