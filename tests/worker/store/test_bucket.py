"""Buckets that are not quite S3, or not quite well."""

import pytest

from worker.errors import Damaged, Unavailable
from worker.store.blobs import bucket as module
from worker.store.blobs.bucket import PART_BYTES, Bucket

URL = "s3://blobs"


def test_it_needs_no_bulk_delete_and_what_is_gone_counts_as_deleted(faulty_bucket):
    faulty_bucket.faults += [(404, "NoSuchKey")] * 3
    Bucket(URL).delete(["a", "b"])
    assert set(faulty_bucket.requests) == {"DELETE /blobs/a", "DELETE /blobs/b"}


@pytest.mark.parametrize(
    ("code", "error"), [("NoSuchKey", Damaged), ("NoSuchBucket", Unavailable), ("", Unavailable)]
)
def test_only_a_missing_key_is_lost_data(faulty_bucket, code, error):
    faulty_bucket.faults.append((404, code))
    with pytest.raises(error):
        Bucket(URL).read("a", 0, 4)


def test_a_silent_bucket_is_soon_given_up(faulty_bucket, monkeypatch):
    monkeypatch.setattr(module, "SILENT_SECONDS", 0.5)
    monkeypatch.setattr(module, "RETRY_SECONDS", 0.4)
    faulty_bucket.faults.append(None)
    with pytest.raises(Unavailable) as outage:
        Bucket(URL).read("a", 0, 4)
    assert faulty_bucket.requests == ["GET /blobs/a"]
    assert " in 30" not in str(outage.value.__cause__)  # The library's own limit, in seconds.


def test_a_busy_bucket_is_asked_again(faulty_bucket):
    faulty_bucket.faults += [(503, "SlowDown")] * 3
    assert Bucket(URL).read("a", 0, 4) == b"data"


def test_a_write_that_breaks_off_aborts_its_upload(faulty_bucket):
    def pieces():
        yield from [bytes(PART_BYTES)] * 2
        raise Damaged("The source is garbled.")

    with pytest.raises(Damaged):
        Bucket(URL).write("a", pieces())
    assert "DELETE /blobs/a?uploadId=1" in faulty_bucket.requests
    assert "POST /blobs/a?uploadId=1" not in faulty_bucket.requests
