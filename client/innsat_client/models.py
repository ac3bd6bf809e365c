"""The service's replies as classes. Fields that a newer service adds are ignored."""

from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any, Literal, Self, TypeAlias, TypedDict

Json: TypeAlias = dict[str, Any]
Solution: TypeAlias = list[int] | list[str] | dict[str, int | str]
State: TypeAlias = Literal["queued", "running", "done", "cancelled", "failed"]

TraceRow = TypedDict(
    "TraceRow",
    {
        "engine": str,
        "try": int,
        "sweep": int,
        "seconds": float,
        "unsatisfied": int | None,
        "best": int | None,
        "temperature": float | None,
        "energy": float | None,
        "entropy": float | None,
        "free_energy": float | None,
        "saturation": float | None,
        "max_change": float | None,
        "cost": int | None,
        "best_cost": int | None,
    },
)


@dataclass(frozen=True)
class _Model:
    @classmethod
    def from_json(cls, json: Json) -> Self:
        known = {each.name: json[each.name] for each in fields(cls) if each.name in json}
        for name, value in known.items():
            if name.endswith("_at") and value:
                known[name] = datetime.fromisoformat(value)
        return cls(**known)


@dataclass(frozen=True)
class Problem(_Model):
    id: str
    kind: Literal["cnf", "wcnf", "graph", "csp", "qubo", "ising", "maxcut"]
    variables: int
    clauses: int
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Progress(_Model):
    fraction: float
    best: int | None
    cost: int | None = None
    objective: int | float | None = None
    bound: int | float | None = None


@dataclass(frozen=True)
class Neurons:
    """`values[i][j]` is the value of `variables[j]`, from -1 to 1, after the sweep `sweeps[i]`."""

    variables: list[int] | list[str]
    sweeps: list[int]
    temperatures: list[float]
    values: list[list[float]]


@dataclass(frozen=True)
class Result(_Model):
    status: Literal["SATISFIABLE", "UNSATISFIABLE", "OPTIMUM", "UNKNOWN"]
    unsatisfied: int | None
    engine: str
    stop: Literal["solved", "exhausted", "time_limit", "gap", "patience", "cancelled"]
    seconds: float
    sweeps: int
    job_id: str
    warnings: list[str]  # Such as what had to be repaired or guessed in reading the problem.
    # For a cnf or wcnf: 3 if variable 3 is true, -3 if it is false.
    assignment: list[int] | None = None
    proved_by: str | None = None  # The engine on whose word OPTIMUM or UNSATISFIABLE rests.
    cost: int | float | None = None  # wcnf: the weight of the broken soft clauses.
    colors: int | None = None
    values: list[int] | dict[str, int | str] | None = None  # Colours from 1, or values by name.
    objective: int | float | None = None  # A model's `minimize` or `maximize`, an energy or a cut.
    bound: int | float | None = None  # The best proved limit on the cost, colours or objective.
    conflict: Json | None = None  # `assumptions`, and with `explain`, `constraints` and `minimal`.
    broken: list[int | str] | None = None
    changed: list[int | str] | None = None  # With `fewest_changes`.
    count: int | None = None
    solutions: list[Solution] | None = field(default=None, repr=False)  # Filled by `solve`.
    # With `samples` that have costs, `solve` fills these too.
    costs: list[int | float] | None = field(default=None, repr=False)
    occurrences: list[int] | None = field(default=None, repr=False)
    forced: list[int] | list[str] | None = None
    possible: dict[str, list[int | str]] | None = None
    complete: bool | None = None
    proof: Json | None = None  # `checked`, and its size in `bytes`. `save_proof` fetches it.
    neurons: Neurons | None = field(default=None, repr=False)  # Filled by `solve`.


@dataclass(frozen=True)
class Job(_Model):
    id: str
    name: str | None
    state: State
    attempts: int
    error: str | None
    warnings: list[str]
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    expires_at: datetime | None
    problem: Problem
    parameters: Json
    priority: Literal["high", "normal", "low"]
    shards: int
    batch: str | None
    webhook: Json | None
    progress: Progress
    result: Result | None

    @property
    def finished(self) -> bool:
        return self.state not in ("queued", "running")

    @classmethod
    def from_json(cls, json: Json) -> Self:
        of_job = {"job_id": json["id"], "warnings": json["warnings"]}
        parts = {
            "problem": Problem.from_json(json["problem"]),
            "progress": Progress.from_json(json["progress"]),
            "result": json["result"] and Result.from_json(json["result"] | of_job),
        }
        return super().from_json(json | parts)


@dataclass(frozen=True)
class Refusal(_Model):
    """A file of a batch that was refused, and the reason."""

    name: str
    detail: str
    line: int | None = None


@dataclass(frozen=True)
class Remark(_Model):
    """What there is to say of a file in a batch."""

    name: str
    detail: str


@dataclass(frozen=True)
class Summary(_Model):
    """The statistics of one algorithm in a batch. The fraction and the means cover done jobs."""

    total: int
    counts: dict[State, int]
    unsolved_fraction: float | None
    mean_unsatisfied: float | None
    mean_seconds: float | None


@dataclass(frozen=True)
class Batch(_Model):
    """Jobs that were submitted together. The fraction and the means cover the done jobs."""

    id: str
    created_at: datetime
    jobs: list[str] = field(repr=False)
    refused: list[Refusal]
    counts: dict[State, int]
    finished: bool
    unsolved_fraction: float | None
    mean_unsatisfied: float | None
    mean_seconds: float | None
    name: str | None = None
    parameters: Json = field(default_factory=dict)  # The parameters that all its jobs share.
    by_algorithm: dict[str, Summary] = field(default_factory=dict)
    skipped: list[Remark] = field(default_factory=list, repr=False)  # Documents and hidden files.
    warnings: list[Remark] = field(default_factory=list)

    @classmethod
    def from_json(cls, json: Json) -> Self:
        summaries = json.get("by_algorithm", {})
        parts = {
            "refused": list(map(Refusal.from_json, json.get("refused", ()))),
            "skipped": list(map(Remark.from_json, json.get("skipped", ()))),
            "warnings": list(map(Remark.from_json, json.get("warnings", ()))),
            "by_algorithm": {name: Summary.from_json(each) for name, each in summaries.items()},
        }
        return super().from_json({"jobs": []} | json | parts)


@dataclass(frozen=True)
class Usage(_Model):
    stored_bytes: int
    queued: int
    running: int
    slots: int
    limits: dict[str, int | None]  # The keys are `stored_bytes`, `unfinished_jobs` and `slots`.
