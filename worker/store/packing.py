"""Requests and job records as they are stored. A release may add to these, but change nothing."""

import hashlib
import json
import zlib
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, NamedTuple

import orjson
import zstandard

from worker.model import Delivery, Job, JobProgress, NewJob, ProblemSummary

PARAMETER_BYTES = 200  # A longer value is stored apart, and once for all jobs that share it.
GARBLED = (ValueError, TypeError, KeyError, AttributeError, zlib.error, zstandard.ZstdError)


class SplitParameters(NamedTuple):
    small: dict[str, Any]  # A large parameter keeps its place here, as None.
    large: bytes
    large_id: str | None


def split_parameters(parameters: dict[str, Any]) -> SplitParameters:
    lists = (name for name, value in parameters.items() if isinstance(value, list | dict | str))
    texts = {name: orjson.dumps(parameters[name]) for name in lists}
    apart = {name: orjson.Fragment(t) for name, t in texts.items() if len(t) > PARAMETER_BYTES}
    if not apart:
        return SplitParameters(parameters, b"", None)
    large = orjson.dumps(apart)
    large_id = f"p{hashlib.sha256(large).hexdigest()[:31]}"  # No problem's id has this letter.
    return SplitParameters(parameters | dict.fromkeys(apart), large, large_id)


def pack_request(job: NewJob, problem: ProblemSummary, parameters: dict[str, Any]) -> bytes:
    """The part of a job that never changes, and that no script looks into."""
    return orjson.dumps(
        {
            "name": job.name,
            "warnings": job.warnings,
            "problem": replace(problem, warnings=()),
            "parameters": parameters,
            "priority": job.priority,
            "webhook": job.webhook,
        }
        | ({"assignment": job.webhook_assignment} if job.webhook else {})
        | ({"parent": job.parent} if job.parent else {})
    )


def unpack_job(record: dict[str, Any], request: dict[str, Any]) -> Job:
    """The job without its result and its large parameters."""
    ended = "finished" in record
    score = record.get("score", {})
    return Job(
        id=record["id"],
        owner=record["owner"],
        name=request["name"],
        parent=request.get("parent"),
        state=record["state"],
        attempts=max(shard["attempts"] for shard in record["shards"]),
        error=record.get("error"),
        warnings=tuple(request["warnings"]),
        created_at=moment(record["created"]),
        started_at=moment(record["started"]) if "started" in record else None,
        finished_at=moment(record["finished"]) if ended else None,
        expires_at=moment(record["expires"]) if ended else None,
        problem=unpack_summary(request["problem"]),
        parameters=request["parameters"],
        priority=request["priority"],
        shards=len(record["shards"]),
        batch=record.get("batch"),
        webhook=Delivery(request["webhook"], **record["webhook"]) if request["webhook"] else None,
        webhook_assignment=request.get("assignment", True),
        progress=JobProgress(
            record["fraction"],
            score.get("best"),
            *(
                json.loads(score[name]) if name in score else None
                for name in ("cost", "objective", "bound")
            ),
        ),
        result=None,
    )


def unpack_summary(fields: dict[str, Any]) -> ProblemSummary:
    return ProblemSummary(**{**fields, "warnings": tuple(fields["warnings"])})


def moment(milliseconds: int) -> datetime:
    return datetime.fromtimestamp(milliseconds / 1000, UTC)


def before(cursor: int | None) -> str:
    """Where a listing goes on after a cursor, as Redis writes the bound of a range."""
    return "+inf" if cursor is None else f"({cursor}"


def pack_score(unsatisfied: int | None, cost: int | None, proved: bool = False) -> dict[str, Any]:
    """Lua's numbers are too short for a cost, so scores are compared as text: lowest is best."""
    rank = f"{int(not proved)}{unsatisfied or 0:020}{cost or 0:020}"
    score = {"rank": rank, "best": unsatisfied, "cost": None if cost is None else str(cost)}
    return {name: value for name, value in score.items() if value is not None}
