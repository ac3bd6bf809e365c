"""Jobs, as workers see them: claim a shard, report while it runs, and let it go.

A claim is a lease, held in the name of one task message. Every report renews it, and is refused
once the lease has passed to another, so a stale worker can change nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias, cast

from solver.arrays import Records
from solver.problems.result import Result
from solver.run.driver import Progress
from worker.model import Job
from worker.store.packing import pack_result, pack_rows, pack_score, unpack_job, unpack_rows
from worker.store.scripts import Scripts

Outcome: TypeAlias = Literal["finished", "failed", "handed_back", "lost"]
Verdict: TypeAlias = Literal["go_on", "stop", "gone"]

ROWS_PER_CHUNK = 1000


@dataclass(frozen=True)
class Claim:
    job: Job
    owner: str
    opening: list[bytes]  # The start of the problem, which is all of a small one.
    holder: str
    shard: int  # From 0.
    elapsed: float  # Seconds that the job's other shards have already had.
    rows: int  # Trace rows that earlier attempts stored.
    traced_seconds: float  # The time in the last of them.


class TraceChunk(NamedTuple):
    first: int
    length: int
    packed: bytes


def chunk_rows(rows: Records, first: int) -> list[TraceChunk]:
    """Pack rows, the first of which has the position `first` in the trace."""
    parts = {i: rows[i : i + ROWS_PER_CHUNK] for i in range(0, len(rows), ROWS_PER_CHUNK)}
    return [TraceChunk(first + i, len(part), pack_rows(part)) for i, part in parts.items()]


class Attempts:
    def __init__(self, scripts: Scripts) -> None:
        self._scripts = scripts

    def claim(self, job_id: str, holder: str) -> Claim | None:
        """None where no shard of the job is waiting: the message was a spare."""
        reply = self._scripts.run("claim", id=job_id, holder=holder)
        if not reply:
            return None
        job, owner, opening, shard, elapsed, rows, last_chunk = reply
        return Claim(
            job=unpack_job(*job),
            owner=owner.decode(),
            opening=opening,
            holder=holder,
            shard=shard - 1,
            elapsed=elapsed / 1000,
            rows=rows,
            traced_seconds=unpack_rows(last_chunk)["seconds"][-1] if last_chunk else 0.0,
        )

    def report(
        self,
        job_id: str,
        holder: str,
        *,
        progress: Progress | None = None,
        chunks: Sequence[TraceChunk] = (),
        result: Result | None = None,
        outcome: Outcome | None = None,
        error: str | None = None,
    ) -> Verdict:
        """Store what is new, and renew the lease or, with an `outcome`, end it. Safe to repeat."""
        scored = progress and progress.best is not None
        verdict: bytes = self._scripts.run(
            "report",
            *(pack_result(result) if result else (b"", b"")),
            *(chunk.packed for chunk in chunks),
            id=job_id,
            holder=holder,
            fraction=progress and float(progress.fraction),
            score=pack_score(progress.best, progress.cost) if progress and scored else None,
            chunks=[(chunk.first, chunk.length) for chunk in chunks],
            result=result and _describe(result),
            outcome=outcome,
            error=error,
        )
        return cast(Verdict, verdict.decode())


def _describe(result: Result) -> dict[str, Any]:
    """What the scripts need to choose the best result, and to keep a batch's totals."""
    cost = result.colors if result.cost is None else result.cost
    return {
        "score": pack_score(result.unsatisfied, cost, proved=result.stop == "solved"),
        "stop": result.stop or False,
        "totals": {
            "unsolved": int(result.status == "UNKNOWN"),
            "assigned": int(result.unsatisfied is not None),
            "unsatisfied": result.unsatisfied or 0,
            "seconds": result.seconds,
        },
    }
