from io import BytesIO

import pytest

from tests.support.jobs import new_job, result_of, submit
from tests.support.storage import archive, files_in, memory_of, noise
from worker.errors import NotFound, QuotaExceeded
from worker.model import ANONYMOUS
from worker.store.blobs.layout import Chunk

# Of both sizes: those that go through Redis and those that go straight to a blob.
SIZES = [10, 10, 70_000, 60_000, 0, *[50_000] * 22, 300_000, 5]
CHUNKS = [Chunk(3 * i, 3, noise(size)) for i, size in enumerate(SIZES)]


def claim(store, holder="worker", job_id=None):
    if not job_id:
        submit(store)
    return store.attempts.claim_next(holder)


def end(store, held, result=None):
    store.attempts.report(
        held.job.id, held.holder, result=result or result_of(), outcome="finished"
    )


def chunks_of(store, held, *bounds):
    return list(store.streams.read(ANONYMOUS, held.job.id, "solutions", *bounds).chunks)


def attached(store, held):
    found = store.attachments.open(ANONYMOUS, held.job.id, "proof")
    return found and (found.size, b"".join(found.pieces))


def test_any_range_reads_the_same_while_the_job_runs_and_after(any_store):
    store, held = any_store, claim(any_store)

    def check():
        assert chunks_of(store, held) == CHUNKS
        for offset, limit in (0, 1), (2, 2), (3, 3), (7, 60), (86, 9), (87, 1), (900, 1):
            wanted = [c for c in CHUNKS if c.end > offset and c.first < offset + limit]
            assert chunks_of(store, held, offset, limit) == wanted

    for chunk in CHUNKS:
        assert store.streams.append(held, "solutions", chunk)
        assert store.streams.append(held, "solutions", chunk)  # As when a reply is lost.
        if chunk.first == 78:
            archive(store)
    check()
    assert store.streams.read(ANONYMOUS, held.job.id, "solutions").next(87) == 87
    end(store, held)
    half_read = store.streams.read(ANONYMOUS, held.job.id, "solutions").chunks
    first = next(half_read)
    archive(store)
    assert [first, *half_read] == CHUNKS
    check()
    page = store.streams.read(ANONYMOUS, held.job.id, "solutions")
    assert (page.total, page.next(86), page.next(87)) == (87, 86, None)
    assert store.streams.read(ANONYMOUS, held.job.id, "neurons").total == 0
    with pytest.raises(NotFound):
        store.streams.read("bob", held.job.id, "solutions")


def test_a_running_job_s_stream_leaves_redis_as_it_grows(blob_store, raw):
    held = claim(blob_store)
    for i in range(100):
        blob_store.streams.append(held, "solutions", Chunk(i, 1, noise(50_000)))
        archive(blob_store)
        assert memory_of(raw) < 1_500_000


def test_only_the_holder_appends_and_only_at_the_end(store):
    lost = claim(store, "lost")
    store.streams.append(lost, "solutions", CHUNKS[0])
    with pytest.raises(ValueError, match="does not follow"):
        store.streams.append(lost, "solutions", CHUNKS[2])
    store.attempts.report(lost.job.id, "lost", outcome="lost", error="it froze")
    fresh = claim(store, "fresh", lost.job.id)
    assert not store.streams.append(lost, "solutions", CHUNKS[1])
    assert not store.streams.reset(lost, "solutions")
    assert not store.attachments.put(lost, "proof", BytesIO(b"0\n"))
    assert store.streams.append(fresh, "solutions", CHUNKS[1])
    assert chunks_of(store, fresh) == CHUNKS[:2]


def test_a_reset_gives_the_room_back(blob_store, blobs):
    store, held = blob_store, claim(blob_store)
    before = store.statistics.usage(ANONYMOUS)
    for chunk in CHUNKS[:4]:
        store.streams.append(held, "solutions", chunk)
    assert store.statistics.usage(ANONYMOUS).stored_bytes > before.stored_bytes + 130_000
    assert store.streams.reset(held, "solutions")
    archive(store)
    assert (store.statistics.usage(ANONYMOUS), files_in(blobs)) == (before, [])
    assert store.streams.append(held, "solutions", CHUNKS[0])
    assert chunks_of(store, held) == CHUNKS[:1]


@pytest.mark.parametrize("size", [0, 10, 2_500_000])
def test_an_attachment_comes_back_whole(any_store, size):
    held, content = claim(any_store), noise(size)
    assert attached(any_store, held) is None
    assert any_store.attachments.put(held, "proof", BytesIO(b"an earlier one"))
    assert any_store.attachments.put(held, "proof", BytesIO(content))
    end(any_store, held)
    archive(any_store)
    assert attached(any_store, held) == (size, content)


def test_shards_share_no_stream_and_the_winner_s_attachment_is_kept(store):
    job_id = submit(store, new_job(shards=2))
    first, second = claim(store, "first", job_id), claim(store, "second", job_id)
    assert store.streams.append(first, "solutions", CHUNKS[0])
    assert not store.streams.append(second, "solutions", CHUNKS[1])
    store.attachments.put(second, "proof", BytesIO(b"second"))
    store.attachments.put(first, "proof", BytesIO(noise(50_000)))
    end(store, second, result_of("solved", 0))
    assert attached(store, second) == (6, b"second")
    assert store.statistics.usage(ANONYMOUS).stored_bytes < 10_000


def test_a_running_job_is_told_when_there_is_no_room_and_still_ends(open_store, blobs, raw):
    store = open_store(blob_url=str(blobs), max_store_bytes_per_key=100_000)
    held = claim(store)
    with pytest.raises(QuotaExceeded, match="INNSAT_MAX_STORE_BYTES_PER_KEY"):
        store.attachments.put(held, "proof", BytesIO(noise(2_000_000)))
    raw.config_set("maxmemory", 1)
    with pytest.raises(QuotaExceeded, match="full"):
        store.streams.append(held, "solutions", CHUNKS[0])
    end(store, held)
    archive(store)
    assert store.jobs.get(ANONYMOUS, held.job.id).state == "done"
    assert (attached(store, held), files_in(blobs)) == (None, [])
