"""Put a job together from what a script returned, and from the blobs and inputs that it names."""

import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any, TypeAlias

import orjson
import zstandard

from worker.errors import Damaged, NotFound
from worker.model import STATES, Job, State
from worker.store.blobs import Blobs
from worker.store.inputs import Inputs
from worker.store.packing import before, unpack_job
from worker.store.requests import expand_request
from worker.store.results import PackedResult, unpack_result
from worker.store.scripts import Scripts

# What `packed_job` in lua/library/records.lua returns.
PackedJob: TypeAlias = Sequence[Any]
JOBS_AT_ONCE = 500  # Bounds how long one call keeps Redis busy.
GARBLED = (ValueError, TypeError, KeyError, AttributeError, zlib.error, zstandard.ZstdError)


class JobReader:
    def __init__(self, scripts: Scripts, blobs: Blobs, inputs: Inputs) -> None:
        self._scripts = scripts
        self._blobs = blobs
        self._inputs = inputs

    def read(self, packed: PackedJob) -> Job:
        """Raises Damaged, and sets the job aside, where its own record is garbled."""
        return self._read(packed, self._load_parameters)

    def read_all(self, jobs: Iterable[PackedJob], **known: str | None) -> list[Job]:
        """Those that can be read. Jobs that share large parameters share one copy of them."""
        found, load_parameters = [], cache(self._load_parameters)
        for packed in jobs:
            with suppress(Damaged):
                found.append(self._read(packed, load_parameters, **known))
        return found

    def page(
        self,
        owner: str,
        state: State | None,
        batch: str | None,
        unbatched: bool,
        limit: int,
        cursor: int | None,
    ) -> tuple[list[Job], int | None]:
        found, following = self._scripts.run(
            "list_jobs",
            owner=owner,
            states=[state] if state else STATES,
            batch=batch,
            unbatched=unbatched,
            limit=limit,
            before=before(cursor),
        )
        return self.read_all(found, owner=owner, batch=batch), following

    def of_batch(self, owner: str, batch_id: str) -> Iterator[Job]:
        """Every job of a batch, newest first."""
        cursor = None
        while True:
            jobs, cursor = self.page(owner, None, batch_id, False, JOBS_AT_ONCE, cursor)
            yield from jobs
            if not cursor:
                return

    def to_run(self, packed: PackedJob) -> Job:
        """A job without its result. Raises Damaged or NotFound where its parameters are lost."""
        job = self._read([*packed[:3], None], lambda *_: {})
        record = orjson.loads(packed[1])
        if large := record.get("parameters"):
            loaded = self._load_parameters(record["owner"], large)
            return replace(job, parameters=job.parameters | loaded)
        return job

    def _read(
        self, packed: PackedJob, load_parameters: Callable[[str, str], Any], **known: str | None
    ) -> Job:
        job_id, record_json, request, *result = packed
        try:
            record = orjson.loads(record_json)
            job = unpack_job(record, orjson.loads(expand_request(request)))
        except GARBLED as error:
            self._scripts.run("set_aside", id=job_id.decode(), **known)
            raise Damaged("The job's record is damaged, and has been set aside.") from error
        try:
            if large := record.get("parameters"):
                loaded = load_parameters(record["owner"], large)
                job = replace(job, parameters=job.parameters | loaded)
            return self._with_result(job, record, *result) if result[0] else job
        except (Damaged, NotFound) as error:
            cause = str(error)
        except GARBLED:
            cause = "The stored result is lost: it is garbled."
        # This is shown and not stored, so a job is whole again once its blob is restored.
        if job.ended:
            return replace(job, state="failed", error=cause)
        return replace(job, warnings=(*job.warnings, cause))

    def _with_result(
        self,
        job: Job,
        record: dict[str, Any],
        figures: bytes,
        blob: bytes | None = None,
        *inline: bytes | None,
    ) -> Job:
        """`inline` has a place for each part that was asked for: the details, then the answer."""
        parts = [part or b"" for part in inline]
        if blob and (len(inline) > 1 or record.get("detailed")):
            parts = [chunk.data for chunk in self._blobs.read("result", blob, 0, len(inline))]
        stop = record.get("stop") if job.ended else None
        return replace(job, result=unpack_result(PackedResult(figures, *parts), job.problem, stop))

    def _load_parameters(self, owner: str, input_id: str) -> Any:
        return orjson.loads(self._inputs.open("value of a parameter", owner, input_id).read())
