"""Move bulk from Redis to blobs, and delete the blobs that nothing needs."""

import logging
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import orjson

from worker.errors import Damaged, NotFound
from worker.store.blobs import Blobs
from worker.store.blobs.layout import Chunk
from worker.store.inputs import Inputs
from worker.store.results import bulk_of
from worker.store.scripts import Scripts
from worker.store.streams import Streams

HOLD_SECONDS = 60  # After this, another process takes up what one left unfinished.
SCAN_SECONDS = 3600
NAMES_AT_ONCE = 500
SUBJECTS_AT_ONCE = 100

log = logging.getLogger("innsat")


class Archiver:
    def __init__(self, scripts: Scripts, blobs: Blobs, inputs: Inputs, streams: Streams) -> None:
        self._scripts = scripts
        self._blobs = blobs
        self._inputs = inputs
        self._streams = streams
        self._scan_due = 0.0

    def run(self, patience: float = 0) -> bool:
        """Do some of what is due, and return whether more is. Any process may run this.

        While jobs are coming in, bulk waits up to `patience` seconds for a lull.
        """
        if not self._blobs.url:
            return False
        try:
            self.collect()  # First, since it may be what makes room.
            if time.monotonic() >= self._scan_due:
                self.scan()
        finally:  # Redis must not fill up because the blob store will not delete or list.
            more = self._archive_due(patience)
        return more

    def _archive_due(self, patience: float) -> bool:
        taken = self._scripts.run(
            "take_unarchived",
            limit=SUBJECTS_AT_ONCE,
            hold=HOLD_SECONDS * 1000,
            patience=patience * 1000,
        )
        if tasks := orjson.loads(taken["tasks"]):
            self._archive(tasks)
        return bool(taken["subjects"] == SUBJECTS_AT_ONCE)

    def collect(self) -> None:
        """Delete the blobs that records have let go of, and those that were never adopted."""
        deleted: list[str] = []
        while names := self._scripts.run("collect_blobs", deleted=deleted, limit=NAMES_AT_ONCE):
            deleted = [name.decode() for name in names]
            self._blobs.backend.delete(deleted)

    def scan(self) -> None:
        """Find the blobs that Redis has forgotten, as it may after a failover or a restore."""
        self._scan_due = time.monotonic() + SCAN_SECONDS
        _, prefix = self._scripts.run("read_blob_store")
        names = self._blobs.backend.names(prefix.decode()) if prefix else iter(())
        while found := list(islice(names, NAMES_AT_ONCE)):
            self._scripts.run("collect_blobs", found=found, limit=0)

    def _archive(self, tasks: list[dict[str, Any]]) -> None:
        with self._blobs.writer() as writer:
            for task, name in zip(tasks, writer.reserve(each["id"] for each in tasks), strict=True):
                try:
                    with suppress(NotFound):
                        task["blob"] = writer.fill(name, self._chunks(task))
                except Damaged as error:
                    log.warning("cannot archive", extra={"id": task["id"], "error": str(error)})
            self._scripts.run("archive", tasks=tasks)

    def _chunks(self, task: dict[str, Any]) -> Iterator[Chunk]:
        owner, record_id = task["owner"], task["id"]
        if task["part"] == "input":
            return self._inputs.chunks("problem", owner, record_id)
        if task["part"] == "result":
            packed = self._scripts.run("read_job", owner=owner, id=record_id, last="answer")
            return bulk_of(packed["details"] or b"", packed["answer"] or b"")
        rows = task["last"] - task["first"]
        return self._streams.read(owner, record_id, task["name"], task["first"], rows).chunks
