"""Blobs as objects in an S3 bucket. The usual AWS_* variables give the credentials."""

import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from typing import TYPE_CHECKING

import obstore
from obstore.exceptions import BaseError
from obstore.store import S3Store

from worker.errors import Damaged, Unavailable

if TYPE_CHECKING:
    from obstore.store import ClientConfig, RetryConfig

PART_BYTES = 2**23
PARTS_AT_ONCE = 2
SILENT_SECONDS = 4  # After this, a read that brings nothing is given up, or tried again.
RETRY_SECONDS = 5  # Left to itself it tries for three minutes, which no request can wait for.

log = logging.getLogger("innsat")


class Bucket:
    def __init__(self, url: str) -> None:
        endpoints = (value for name, value in os.environ.items() if name.startswith("AWS_ENDPOINT"))
        options: ClientConfig = {"allow_http": any(each.startswith("http:") for each in endpoints)}
        retries: RetryConfig = {
            "max_retries": 20,  # So the time decides, and a busy bucket is given all of it.
            "retry_timeout": timedelta(seconds=RETRY_SECONDS),
            "backoff": {"max_backoff": timedelta(seconds=RETRY_SECONDS / 4)},
        }
        # Some buckets, such as Google's, have no bulk delete.
        connect = partial(S3Store.from_url, url, retry_config=retries, disable_bulk_delete=True)
        with _reaching():
            self._uploads = connect(client_options=options)  # Silent for as long as a part takes.
            self._store = connect(
                client_options=options | {"read_timeout": timedelta(seconds=SILENT_SECONDS)}
            )

    def write(self, name: str, pieces: Iterable[bytes]) -> None:
        """Leaving the writer with an error aborts its multipart upload."""
        writer = obstore.open_writer(
            self._uploads, name, buffer_size=PART_BYTES, max_concurrency=PARTS_AT_ONCE
        )
        with _reaching(), writer:
            for piece in pieces:
                writer.write(piece)

    def read(self, name: str, start: int, end: int) -> bytes:
        with _reaching():
            try:
                return bytes(self._store.get_range(name, start=start, end=end))
            except (BaseError, FileNotFoundError) as error:
                if _is_about_the_key(error):
                    raise Damaged("is missing") from None
                if "416 Range Not Satisfiable" in str(error):
                    raise Damaged("is cut short") from None
                raise

    def delete(self, names: list[str]) -> None:
        with _reaching():
            try:
                self._store.delete(names)
            except FileNotFoundError as error:  # Some buckets say so of what is already gone.
                if not _is_about_the_key(error):
                    raise
                for name in names if len(names) > 1 else ():
                    self.delete([name])

    def names(self, prefix: str) -> Iterator[str]:
        with _reaching():
            for page in self._store.list(prefix):
                yield from (each["path"] for each in page)


def _is_about_the_key(error: Exception) -> bool:
    """Any other 404, from a bucket that is gone or from a proxy, is an outage."""
    return "NoSuchKey" in str(error)


@contextmanager
def _reaching() -> Iterator[None]:
    try:
        yield
    except (BaseError, OSError) as error:
        log.error("the blob store failed", extra={"error": str(error).partition("\n")[0]})
        raise Unavailable(
            "The bucket in INNSAT_BLOB_URL cannot be used. The service's log has the cause."
        ) from error
