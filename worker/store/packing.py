"""Jobs, results and trace rows as they are stored. This is format 1: it can only be added to."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import numpy as np
import orjson
import zstandard

from solver.arrays import Records
from solver.problems import KINDS
from solver.problems.formula import as_literals
from solver.problems.result import Result
from solver.problems.trace import ROW
from worker.model import Delivery, Job, JobProgress, NewJob, ProblemSummary

FIGURES = ("status", "engine", "seconds", "sweeps", "seed", "unsatisfied", "cost", "colors")


def pack_request(job: NewJob, problem: ProblemSummary) -> bytes:
    """The part of a job that never changes, and that no script looks into."""
    return orjson.dumps(
        {
            "name": job.name,
            "warnings": job.warnings,
            "problem": replace(problem, warnings=()),
            "parameters": job.parameters.model_dump(mode="json"),
            "priority": job.priority,
            "webhook": job.webhook,
        }
    )


def unpack_job(
    record_json: bytes, request_json: bytes, figures: bytes | None, answer: bytes | None = None
) -> Job:
    record, request = orjson.loads(record_json), orjson.loads(request_json)
    problem = unpack_summary(request["problem"])
    ended = "finished" in record
    result = None
    if figures:
        result = Result(
            **orjson.loads(figures),
            **(_unpack_answer(answer, problem) if answer else {}),
            stop=record.get("stop") if ended else None,
        )
    score = record.get("score", {})
    return Job(
        id=record["id"],
        name=request["name"],
        state=record["state"],
        attempts=max(shard["attempts"] for shard in record["shards"]),
        error=record.get("error"),
        warnings=tuple(request["warnings"]),
        created_at=moment(record["created"]),
        started_at=moment(record["started"]) if "started" in record else None,
        finished_at=moment(record["finished"]) if ended else None,
        expires_at=moment(record["expires"]) if ended else None,
        problem=problem,
        parameters=request["parameters"],
        priority=request["priority"],
        shards=len(record["shards"]),
        batch=record.get("batch"),
        webhook=Delivery(request["webhook"], **record["webhook"]) if request["webhook"] else None,
        progress=JobProgress(
            record["fraction"], score.get("best"), int(score["cost"]) if "cost" in score else None
        ),
        result=result,
    )


def unpack_summary(fields: dict[str, Any]) -> ProblemSummary:
    return ProblemSummary(**{**fields, "warnings": tuple(fields["warnings"])})


def moment(milliseconds: int) -> datetime:
    return datetime.fromtimestamp(milliseconds / 1000, UTC)


def pack_score(unsatisfied: int | None, cost: int | None, proved: bool = False) -> dict[str, Any]:
    """Lua's numbers are too short for a cost, so scores are compared as text: lowest is best."""
    rank = f"{int(not proved)}{unsatisfied or 0:020}{cost or 0:020}"
    score = {"rank": rank, "best": unsatisfied, "cost": None if cost is None else str(cost)}
    return {name: value for name, value in score.items() if value is not None}


def pack_result(result: Result) -> tuple[bytes, bytes]:
    """The figures, and apart from them the answer, which is large and often not asked for."""
    figures = orjson.dumps({name: getattr(result, name) for name in FIGURES})
    if result.assignment is not None:
        # The spare bit keeps the answer to a formula with no variables from being empty.
        return figures, np.packbits(np.append(result.assignment > 0, False)).tobytes()
    if result.values is not None:
        return figures, zstandard.compress(orjson.dumps(result.values), 1)
    return figures, b""


def _unpack_answer(answer: bytes, problem: ProblemSummary) -> dict[str, Any]:
    if KINDS[problem.kind].answer_field == "values":
        return {"values": orjson.loads(zstandard.decompress(answer))}
    bits = np.unpackbits(np.frombuffer(answer, np.uint8), count=problem.variables)
    return {"assignment": as_literals(bits)}


def pack_rows(rows: Records) -> bytes:
    """Like bytes of all rows are put side by side, where they compress far better."""
    return zstandard.compress(rows.view(np.uint8).reshape(-1, ROW.itemsize).T.tobytes(), 1)


def unpack_rows(packed: bytes) -> Records:
    planes = np.frombuffer(zstandard.decompress(packed), np.uint8).reshape(ROW.itemsize, -1)
    return planes.T.ravel().view(ROW)
