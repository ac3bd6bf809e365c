"""Jobs and batches, as they go into the store and as they come out."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, TypeAlias, get_args

from solver.problems import Kind, Problem
from solver.problems.parameters import Parameters
from solver.problems.result import Result

State: TypeAlias = Literal["queued", "running", "done", "cancelled", "failed"]
Priority: TypeAlias = Literal["high", "normal", "low"]

STATES: tuple[State, ...] = get_args(State)
ANONYMOUS = ""  # The owner of everything, where there are no API keys.


@dataclass(frozen=True)
class ProblemSummary:
    id: str
    kind: Kind
    variables: int
    clauses: int
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class NewJob:
    problem: Problem | ProblemSummary  # A summary stands for a problem that is already stored.
    parameters: Parameters
    name: str | None = None
    warnings: tuple[str, ...] = ()
    priority: Priority = "normal"
    shards: int = 1
    webhook: str | None = None
    webhook_assignment: bool = True  # Whether the delivery holds the assignment.
    parent: str | None = None  # The id of the stored problem that this job's was made from.


@dataclass(frozen=True)
class JobProgress:
    fraction: float
    best: int | None
    cost: int | None
    objective: int | float | None = None
    bound: int | float | None = None


@dataclass(frozen=True)
class Delivery:
    """How far a job's webhook has come."""

    url: str
    state: Literal["pending", "delivered", "failed"]
    attempts: int
    error: str | None = None  # Why the last attempt failed.


@dataclass(frozen=True, kw_only=True)
class Job:
    id: str
    owner: str
    name: str | None
    state: State
    attempts: int
    error: str | None
    warnings: tuple[str, ...]
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    expires_at: datetime | None
    problem: ProblemSummary
    parameters: dict[str, Any]
    priority: Priority
    shards: int
    batch: str | None
    webhook: Delivery | None
    webhook_assignment: bool
    progress: JobProgress
    result: Result | None  # Until the job ends, the best so far, with no `stop`.
    parent: str | None = None

    @property
    def ended(self) -> bool:
        return self.state not in ("queued", "running")


@dataclass(frozen=True)
class Claim:
    """A worker's lease on one shard of a job."""

    job: Job
    owner: str
    opening: dict[str, Any]  # The start of the problem, which is all of a small one.
    holder: str
    shard: int  # From 0.
    elapsed: float  # Seconds that the job's other shards have already had.
    rows: int  # Trace rows that earlier attempts stored.
    traced_seconds: float  # The time in the last of them.


@dataclass(frozen=True)
class Usage:
    """What one owner has in the store."""

    stored_bytes: int
    queued: int
    running: int
    slots: int  # More than `running`, where jobs have several shards.


@dataclass(frozen=True)
class Refusal:
    """A file of a batch that made no job."""

    name: str
    detail: str
    line: int | None = None


@dataclass(frozen=True)
class Remark:
    """What there is to say of a file in a batch."""

    name: str
    detail: str


@dataclass(frozen=True, kw_only=True)
class Summary:
    """How some jobs went. The means are over those that are done, and None while none is."""

    counts: dict[State, int]
    unsolved_fraction: float | None
    mean_unsatisfied: float | None
    mean_seconds: float | None


@dataclass(frozen=True, kw_only=True)
class Batch(Summary):
    id: str
    name: str | None
    created_at: datetime
    parameters: dict[str, Any]  # Those on which the jobs agree, and all of their algorithms.
    by_algorithm: dict[str, Summary]
    jobs: tuple[str, ...] = ()  # In order. A listing leaves this and the next three empty.
    refused: tuple[Refusal, ...] = ()
    skipped: tuple[Remark, ...] = ()  # What an archive held beside its problems.
    warnings: tuple[Remark, ...] = ()
    warned: int  # How many of the jobs were submitted with warnings.

    @property
    def ended(self) -> bool:
        return not (self.counts["queued"] or self.counts["running"])
