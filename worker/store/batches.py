"""Batches: jobs that were submitted together, and their running totals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import orjson

from worker.model import STATES, Batch, Job, NewJob, Refusal, Remark, Summary
from worker.store.descriptions import read_description
from worker.store.packing import before, moment
from worker.store.reader import JOBS_AT_ONCE, JobReader
from worker.store.scripts import Scripts
from worker.store.submissions import Submissions, new_id


class Batches:
    def __init__(self, scripts: Scripts, submissions: Submissions, reader: JobReader) -> None:
        self._scripts = scripts
        self._submissions = submissions
        self._reader = reader

    def submit(
        self,
        owner: str,
        jobs: Iterable[NewJob],
        refused: Sequence[Refusal] = (),
        idempotency_key: str | None = None,
        name: str | None = None,
        skipped: Sequence[Remark] = (),
    ) -> Batch:
        """Queue all of the jobs or none. `jobs` may add to `refused` and `skipped` as it goes."""
        batch_id = self._submissions.create(
            owner, jobs, idempotency_key, new_id(), refused, name, skipped
        )
        return self.get(owner, batch_id.decode())

    def get(self, owner: str, batch_id: str) -> Batch:
        reply = self._scripts.run("read_batch", owner=owner, id=batch_id)
        remarks = orjson.loads(reply["remarks"])
        return replace(
            _unpack(reply["batch"]),
            jobs=tuple(each.decode() for each in reply["jobs"]),
            refused=tuple(Refusal(**each) for each in orjson.loads(reply["refused"])),
            skipped=tuple(Remark(**each) for each in remarks["skipped"]),
            warnings=tuple(Remark(**each) for each in remarks["warnings"]),
        )

    def jobs(self, owner: str, batch_id: str) -> list[Job]:
        """Every job of a batch, in the order of submission, without its large parameters."""
        return list(self._reader.of_batch(owner, batch_id))[::-1]

    def page(
        self, owner: str, *, limit: int = 100, cursor: int | None = None
    ) -> tuple[list[Batch], int | None]:
        """Batches, newest first, and the cursor that leads to more."""
        page = self._scripts.run("list_batches", owner=owner, limit=limit, before=before(cursor))
        return [_unpack(each) for each in page["found"]], page["cursor"]

    def cancel(self, owner: str, batch_id: str) -> Batch:
        while self._scripts.run("cancel_batch", owner=owner, id=batch_id, limit=JOBS_AT_ONCE):
            pass
        return self.get(owner, batch_id)

    def delete(self, owner: str, batch_id: str) -> None:
        """Stop and remove every job of a batch, and so the batch."""
        while self._scripts.run("delete_batch", owner=owner, id=batch_id, limit=JOBS_AT_ONCE):
            pass


def _unpack(packed: dict[str, Any]) -> Batch:
    record = orjson.loads(packed["record"])
    whole = record["totals"] | packed["sizes"]
    description = read_description(packed["description"])
    totals: dict[str, dict[str, float]] = {name: {} for name in description["algorithms"]}
    for field, value in packed["tallies"].items():
        algorithm, figure = field.split(" ")
        totals.setdefault(algorithm, {})[figure] = float(value)
    return Batch(
        id=record["id"],
        name=description["name"],
        created_at=moment(record["created"]),
        parameters=description["parameters"],
        by_algorithm={name: _summarise(each) for name, each in totals.items()},
        warned=description["warned"],
        **vars(_summarise(whole)),
    )


def _summarise(totals: Mapping[str, float]) -> Summary:
    def mean(name: str, count: str) -> float | None:
        return totals.get(name, 0) / totals[count] if totals.get(count) else None

    return Summary(
        counts={state: int(totals.get(state, 0)) for state in STATES},
        unsolved_fraction=mean("unsolved", "done"),
        mean_unsatisfied=mean("unsatisfied", "assigned"),
        mean_seconds=mean("seconds", "done"),
    )
