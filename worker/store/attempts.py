"""Jobs, as workers see them: claim a shard, report while it runs, and let it go.

A claim is a lease, held in the name of one task message. Every report renews it, and is refused
once the lease has passed to another, so a stale worker can change nothing.
"""

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from typing import Any, Literal, TypeAlias, cast

from solver.problems.result import Result
from solver.run.driver import Progress
from worker.errors import Damaged, NotFound, Unavailable
from worker.model import Claim
from worker.store.blobs import Blobs
from worker.store.blobs.layout import Chunk
from worker.store.leases import renewing_lease
from worker.store.packing import pack_score
from worker.store.reader import JobReader, has_large_parameters
from worker.store.results import PackedResult, bulk_of, pack_result
from worker.store.scripts import Scripts
from worker.store.traces import Traces

Outcome: TypeAlias = Literal["finished", "failed", "handed_back", "lost"]
Verdict: TypeAlias = Literal["go_on", "stop", "gone"]

DIRECT_BYTES = 2**20  # A smaller result goes through Redis, so that no client waits for a blob.
LAST_RANK = "2"  # For a result with no assignment, which must not replace one that has.


class Attempts:
    def __init__(self, scripts: Scripts, blobs: Blobs, reader: JobReader, traces: Traces) -> None:
        self._scripts = scripts
        self._blobs = blobs
        self._reader = reader
        self._traces = traces

    def claim_next(self, holder: str, *, spare: bool = False) -> Claim | None:
        """The shard whose turn it is. None where nothing waits that may run.

        A job that cannot be read fails.
        """
        while reply := self._scripts.run("claim_next", holder=holder, spare=spare):
            packed, rows = reply["job"], reply["rows"]
            may_read_blobs = rows or has_large_parameters(packed)
            try:
                with renewing_lease(self._scripts, holder) if may_read_blobs else nullcontext():
                    job = self._reader.to_run(packed)
                    traced_seconds = self._last_traced(job.owner, job.id, rows)
            except Unavailable:
                # In the queue, the job can be cancelled and uses up none of its time limit.
                self.report(None, holder, outcome="handed_back", error="the store is away")
                raise
            except (Damaged, NotFound) as error:
                self.report(None, holder, outcome="failed", error=str(error))
                continue
            return Claim(
                job=job,
                owner=job.owner,
                opening=reply["opening"],
                holder=holder,
                shard=reply["shard"],
                elapsed=reply["elapsed"] / 1000,
                rows=rows,
                traced_seconds=traced_seconds,
            )
        return None

    def count_shut_out(self) -> int:
        """How many owners wait with nothing running and no slot free. Spare slots are for them."""
        return int(self._scripts.run("count_shut_out"))

    def report(
        self,
        job_id: str | None,
        holder: str,
        *,
        progress: Progress | None = None,
        chunks: Sequence[Chunk] = (),
        result: Result | None = None,
        outcome: Outcome | None = None,
        error: str | None = None,
    ) -> Verdict:
        """Store what is new, and renew the lease or, with an `outcome`, end it. Safe to repeat.

        Without a job's id, this is about whichever job the holder has.
        """
        packed = pack_result(result) if result else PackedResult()
        described = result and _describe(result) | {"detailed": bool(packed.details)}
        is_large = len(packed.details) + len(packed.answer) >= DIRECT_BYTES
        with self._blobs.writer() as writer:
            if described and job_id and outcome and is_large and self._blobs.url:
                # If the blob store fails, Redis takes the result, which must never be refused.
                with suppress(Unavailable), renewing_lease(self._scripts, holder):
                    described["blob"] = writer.write(job_id, bulk_of(*packed[1:]))
                    packed = PackedResult(packed.figures)
            verdict: bytes = self._scripts.run(
                "report",
                *packed,
                *(chunk.data for chunk in chunks),
                id=job_id,
                holder=holder,
                fraction=progress and float(progress.fraction),
                score=_score(progress) if progress and progress.best is not None else None,
                chunks=[(chunk.first, chunk.rows) for chunk in chunks],
                result=described,
                outcome=outcome,
                error=error,
            )
        return cast(Verdict, verdict.decode())

    def _last_traced(self, owner: str, job_id: str, rows: int) -> float:
        if rows:
            with suppress(Damaged, NotFound):
                return float(self._traces.read(owner, job_id, rows - 1).rows["seconds"][-1])
        return 0.0


def _in_users_terms(found: Progress | Result) -> dict[str, str]:
    figures = {"objective": found.objective, "bound": found.bound}
    return {name: str(value) for name, value in figures.items() if value is not None}


def _score(progress: Progress) -> dict[str, Any]:
    return pack_score(progress.best, progress.cost) | _in_users_terms(progress)


def _describe(result: Result) -> dict[str, Any]:
    """What the scripts need to choose the best result, and to keep a batch's totals."""
    cost = result.colors if result.cost is None else int(result.cost)
    if result.objective is not None and result.score:
        cost = result.score.cost
    score = pack_score(result.unsatisfied, cost, result.stop == "solved")
    if result.status == "UNKNOWN" and result.unsatisfied is None:
        score["rank"] = LAST_RANK
    return {
        "score": score | _in_users_terms(result),
        "stop": result.stop or False,
        "totals": {
            "unsolved": int(result.status == "UNKNOWN"),
            "assigned": int(result.unsatisfied is not None),
            "unsatisfied": result.unsatisfied or 0,
            "seconds": result.seconds,
        },
    }
