"""Batches."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Annotated, Any

from pydantic import Field
from typing_extensions import TypedDict

from app.schemas import Next
from app.schemas.jobs import final_result
from solver.problems.parameters import LISTS, Parameters
from worker import model

JOB_COLUMNS = ("id", "name", "state")
PROBLEM_COLUMNS = ("kind", "variables", "clauses")
RESULT_COLUMNS = ("status", "unsatisfied", "cost", "colors", "engine", "stop", "seconds", "sweeps")
OPTIMUM_COLUMNS = ("objective", "bound")


class Summary(TypedDict):
    """Statistics of some jobs. The means cover the done jobs, and are null until there is one."""

    total: int
    counts: Annotated[
        dict[model.State, int], Field(description="The number of jobs in each state.")
    ]
    unsolved_fraction: Annotated[
        float | None,
        Field(
            description="The fraction of the done jobs whose status is UNKNOWN. The paper calls "
            "this f_U."
        ),
    ]
    mean_unsatisfied: Annotated[
        float | None,
        Field(
            description="The mean number of clauses that a job's best assignment breaks. The "
            "paper calls this H."
        ),
    ]
    mean_seconds: float | None


class BatchSummary(Summary):
    """A batch without its lists of jobs and files. The means cover the done jobs."""

    id: str
    name: str | None
    created_at: datetime
    parameters: Annotated[
        dict[str, Any],
        Field(
            description="The parameters that all the jobs share. `algorithm` lists all their "
            "algorithms."
        ),
    ]
    finished: Annotated[bool, Field(description="Whether every job has ended.")]
    warned: Annotated[int, Field(description="How many jobs have a file that gave a warning.")]
    by_algorithm: Annotated[
        dict[str, Summary], Field(description="The same statistics for each algorithm separately.")
    ]


class Batch(BatchSummary):
    jobs: Annotated[
        tuple[str, ...],
        Field(description="The ids of the jobs, ordered by file, algorithm, parameters and seed."),
    ]
    refused: tuple[model.Refusal, ...]
    skipped: Annotated[
        tuple[model.Remark, ...],
        Field(description="The documents and hidden files of an archive, which were not read."),
    ]
    warnings: Annotated[
        tuple[model.Remark, ...], Field(description="Each warning that reading a file gave.")
    ]


class Batches(TypedDict):
    batches: list[BatchSummary]
    next: Next


def _show_summary(summary: model.Summary) -> Summary:
    return Summary(
        total=sum(summary.counts.values()),
        counts=summary.counts,
        unsolved_fraction=summary.unsolved_fraction,
        mean_unsatisfied=summary.mean_unsatisfied,
        mean_seconds=summary.mean_seconds,
    )


def show_batch_summary(batch: model.Batch) -> BatchSummary:
    return BatchSummary(
        id=batch.id,
        name=batch.name,
        created_at=batch.created_at,
        parameters=batch.parameters,
        finished=batch.ended,
        warned=batch.warned,
        **_show_summary(batch),
        by_algorithm={name: _show_summary(each) for name, each in batch.by_algorithm.items()},
    )


def show_batch(batch: model.Batch) -> Batch:
    return Batch(
        **show_batch_summary(batch),
        jobs=batch.jobs,
        refused=batch.refused,
        skipped=batch.skipped,
        warnings=batch.warnings,
    )


def _own_parameters(job: model.Job) -> Iterator[tuple[str, Any]]:
    """Those of the job's algorithm, which a batch can vary."""
    for name, value in job.parameters.items():
        if not (value is None or name in Parameters.model_fields or name in LISTS):
            yield name, value


def tabulate(jobs: Iterable[model.Job]) -> Iterator[tuple[object, ...]]:
    """A heading, then a row for each job. New columns go last, so that none moves."""
    yield (
        *JOB_COLUMNS,
        *PROBLEM_COLUMNS,
        *RESULT_COLUMNS,
        "seed",
        "error",
        "algorithm",
        *OPTIMUM_COLUMNS,
        "warnings",
        "parameters",
    )
    for job in jobs:
        yield (
            *(getattr(job, name) for name in JOB_COLUMNS),
            *(getattr(job.problem, name) for name in PROBLEM_COLUMNS),
            *(getattr(final_result(job), name, None) for name in RESULT_COLUMNS),
            job.parameters["seed"],
            job.error,
            job.parameters["algorithm"],
            *(getattr(final_result(job), name, None) for name in OPTIMUM_COLUMNS),
            " ".join([*job.warnings, *(job.result.warnings if job.result else ())]),
            " ".join(f"{name}={value}" for name, value in _own_parameters(job)),
        )
