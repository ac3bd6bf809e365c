"""Jobs."""

from datetime import datetime
from typing import Any, NotRequired

from app.schemas import Next, Shape
from app.schemas.problems import Problem, Warnings, show_problem
from app.schemas.results import Result, show_result
from solver.problems import KINDS
from solver.problems import result as solved
from worker import model


class Progress(Shape):
    fraction: float
    """How much of the algorithm's schedule or of the time limit is used, from 0 to 1."""

    best: int | None
    """The lowest number of broken clauses or constraints so far."""

    cost: NotRequired[int | None]
    """The best cost so far for a wcnf, or the fewest colours so far for a graph."""

    objective: NotRequired[int | float]
    """The best objective, energy or cut so far."""

    bound: NotRequired[int | float]
    """The best bound so far: it is proved that no solution is better than this."""


class Job(Shape):
    id: str
    name: str | None
    state: model.State
    """A job that ends normally is `done`, even if it found no solution."""

    attempts: int
    """How many times the job was started. It is above 1 if a worker was lost."""

    error: str | None
    """Why the job failed."""

    warnings: Warnings
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    expires_at: datetime | None
    """When the job will be deleted. It is null until the job has ended."""

    problem: Problem
    parameters: dict[str, Any]
    """The parameters that the job runs with, including the defaults."""

    priority: model.Priority
    shards: int
    batch: str | None
    webhook: model.Delivery | None
    progress: Progress
    result: Result | None
    """The result. It is null unless the job is done or was cancelled while it ran."""


class Jobs(Shape):
    jobs: list[Job]
    next: Next


def final_result(job: model.Job) -> solved.Result | None:
    """Before the end, and after a failure, the store holds only the best so far."""
    return job.result if job.state in ("done", "cancelled") else None


def show_progress(job: model.Job) -> Progress:
    progress = Progress(fraction=job.progress.fraction, best=job.progress.best)
    if KINDS[job.problem.kind].cost_field:
        progress["cost"] = job.progress.cost
    elif job.progress.objective is not None:
        progress["objective"] = job.progress.objective
    if job.progress.bound is not None:
        progress["bound"] = job.progress.bound
    return progress


def show_job(job: model.Job, assignment: bool = False) -> Job:
    result = final_result(job)
    return Job(
        id=job.id,
        name=job.name,
        state=job.state,
        attempts=job.attempts,
        error=job.error,
        warnings=(*job.warnings, *result.warnings) if result else job.warnings,
        created_at=job.created_at,
        started_at=job.started_at,
        finished_at=job.finished_at,
        expires_at=job.expires_at,
        problem=show_problem(job.problem),
        parameters=job.parameters,
        priority=job.priority,
        shards=job.shards,
        batch=job.batch,
        webhook=job.webhook,
        progress=show_progress(job),
        result=show_result(result, job.problem.kind, assignment) if result else None,
    )
