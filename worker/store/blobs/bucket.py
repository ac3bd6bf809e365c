"""Blobs as objects in an S3 bucket. The usual AWS_* variables give the credentials."""

import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta

import obstore
from obstore.exceptions import BaseError
from obstore.store import S3Store

from worker.errors import Damaged, Unavailable

PART_BYTES = 2**23
PARTS_AT_ONCE = 2

log = logging.getLogger("innsat")


class Bucket:
    def __init__(self, url: str) -> None:
        endpoints = (value for name, value in os.environ.items() if name.startswith("AWS_ENDPOINT"))
        with _reaching():
            self._store = S3Store.from_url(
                url,
                client_options={"allow_http": any(each.startswith("http:") for each in endpoints)},
                # Left to itself it tries for three minutes, which no request can wait for.
                retry_config={"max_retries": 2, "retry_timeout": timedelta(seconds=10)},
            )

    def write(self, name: str, pieces: Iterable[bytes]) -> None:
        writer = obstore.open_writer(
            self._store, name, buffer_size=PART_BYTES, max_concurrency=PARTS_AT_ONCE
        )
        for piece in pieces:
            with _reaching():
                writer.write(piece)
        with _reaching():
            writer.close()

    def read(self, name: str, start: int, end: int) -> bytes:
        with _reaching():
            try:
                return bytes(self._store.get_range(name, start=start, end=end))
            except FileNotFoundError:
                raise Damaged("is missing") from None
            except BaseError:
                if self._store.head(name)["size"] < end:
                    raise Damaged("is cut short") from None
                raise

    def delete(self, names: list[str]) -> None:
        with _reaching():
            self._store.delete(names)

    def names(self, prefix: str) -> Iterator[str]:
        with _reaching():
            for page in self._store.list(prefix):
                yield from (each["path"] for each in page)


@contextmanager
def _reaching() -> Iterator[None]:
    try:
        yield
    except (BaseError, OSError) as error:
        log.error("the blob store failed", extra={"error": str(error).partition("\n")[0]})
        raise Unavailable(
            "The bucket in INNSAT_BLOB_URL cannot be used. The service's log has the cause."
        ) from error
