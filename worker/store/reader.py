"""Put a job together from what a script returned, and from the blobs and inputs that it names."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

import orjson

from worker.errors import Damaged, NotFound
from worker.model import STATES, Job, State
from worker.store.blobs import Blobs
from worker.store.inputs import Inputs
from worker.store.packing import GARBLED, before, unpack_job
from worker.store.requests import expand_request
from worker.store.results import unpack_result
from worker.store.scripts import Scripts

# What `packed_job` in lua/library/records.lua returns.
PackedJob: TypeAlias = dict[str, Any]
JOBS_AT_ONCE = 500  # Bounds how long one call keeps Redis busy.
PAGE_BYTES = 2**24


def has_large_parameters(packed: PackedJob) -> bool:
    """Whether the job's record names parameters that are stored apart from it."""
    return b'"parameters"' in packed.get("record", b"")


class JobReader:
    def __init__(self, scripts: Scripts, blobs: Blobs, inputs: Inputs) -> None:
        self._scripts = scripts
        self._blobs = blobs
        self._inputs = inputs

    def read(self, packed: PackedJob, whole: bool = True, **known: str | None) -> Job:
        """Only a `whole` job has its large parameters.

        Raises Damaged, and sets the job aside, where its own record is garbled. What is `known`
        of its owner and its batch helps to clear it away.
        """
        try:
            record = orjson.loads(packed["record"])
            job = unpack_job(record, orjson.loads(expand_request(packed["request"])))
        except GARBLED as error:
            self._scripts.run("set_aside", id=packed["id"].decode(), **known)
            raise Damaged("The job's record is damaged, and has been set aside.") from error
        try:
            job = self._with_parameters(job, record) if whole else job
            return self._with_result(job, record, packed) if packed["figures"] else job
        except (Damaged, NotFound) as error:
            cause = str(error)
        except GARBLED:
            cause = "The stored result is damaged."
        # This is shown and not stored, so a job is whole again once its blob is restored.
        if job.ended:
            return replace(job, state="failed", error=cause)
        return replace(job, warnings=(*job.warnings, cause))

    def read_all(
        self, jobs: Iterable[PackedJob], whole: bool = True, **known: str | None
    ) -> list[Job]:
        """Those that can be read."""
        found = []
        for packed in jobs:
            with suppress(Damaged):
                found.append(self.read(packed, whole, **known))
        return found

    def page(
        self, owner: str, limit: int, cursor: int | None, **only: Any
    ) -> tuple[list[Job], int | None]:
        """A page ends early where large parameters would make it huge."""
        found, following = self._list(owner, limit, cursor, **only)
        jobs, size = [], 0
        for packed in found:
            for job in self.read_all([packed], owner=owner, batch=only.get("batch")):
                jobs.append(job)
                size += len(orjson.dumps(job.parameters))
                if size > PAGE_BYTES and packed is not found[-1]:
                    return jobs, int(orjson.loads(packed["record"])["order"])
        return jobs, following

    def of_batch(self, owner: str, batch_id: str) -> Iterator[Job]:
        """Every job of a batch, newest first. Their large parameters are None."""
        cursor = None
        while True:
            found, cursor = self._list(owner, JOBS_AT_ONCE, cursor, batch=batch_id)
            yield from self.read_all(found, whole=False, owner=owner, batch=batch_id)
            if not cursor:
                return

    def to_run(self, packed: PackedJob) -> Job:
        """A job without its result. Raises Damaged or NotFound where its parameters are lost."""
        job = self.read(packed | {"figures": None}, whole=False)
        return self._with_parameters(job, orjson.loads(packed["record"]))

    def _list(
        self, owner: str, limit: int, cursor: int | None, state: State | None = None, **only: Any
    ) -> tuple[list[PackedJob], int | None]:
        states = [state] if state else STATES
        page = self._scripts.run(
            "list_jobs", owner=owner, states=states, limit=limit, before=before(cursor), **only
        )
        return page["found"], page["cursor"]

    def _with_parameters(self, job: Job, record: dict[str, Any]) -> Job:
        if "parameters" not in record:
            return job
        large = self._inputs.load("value of a parameter", job.owner, record["parameters"]).read()
        return replace(job, parameters=job.parameters | orjson.loads(large))

    def _with_result(self, job: Job, record: dict[str, Any], packed: PackedJob) -> Job:
        parts = [packed[name] or b"" for name in ("details", "answer") if name in packed]
        if packed.get("blob") and ("answer" in packed or record.get("detailed")):
            parts = [
                each.data for each in self._blobs.read("result", packed["blob"], 0, len(parts))
            ]
        stop = record.get("stop") if job.ended else None
        return replace(job, result=unpack_result(packed["figures"], parts, job.problem, stop))
