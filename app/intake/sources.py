"""Find the problem that a request is about: an upload, a stored one or a job's, perhaps changed."""

from typing import Any, NamedTuple

from app.intake.body import Body, LargerThanItLooks
from app.intake.content import Content
from app.intake.options import ProblemOptions
from app.recent import find_problem, is_loaded
from solver.errors import InputError
from solver.formats import Reading
from solver.formats.changes import Change, changed
from solver.problems import Problem
from worker.model import Job, ProblemSummary
from worker.store import Store

MAX_SMALL_CONSTRAINTS = 50_000  # Loading more is work for the readers of large uploads.


class Source(NamedTuple):
    problem: Problem | ProblemSummary  # A summary stands for a problem that is already stored.
    warnings: tuple[str, ...]
    parent: str | None = None  # The id of the stored problem that it was made from.


def find_source(
    store: Store,
    owner: str,
    body: Body,
    content: Content,
    options: ProblemOptions,
    given: dict[str, Any],
    earlier: Job | None = None,
) -> Source:
    """This takes `add`, `drop` and `data` out of `given`."""
    change, problem_id = Change.take(given), options.problem_id
    if earlier and problem_id is None and content.source is None:
        problem_id = earlier.problem.id
    if problem_id is None:
        reading = content.read(options, store.settings)
    elif content.source is not None:
        raise InputError("The request has both a problem and a `problem_id`. Send only one.")
    else:
        summary = store.problems.get(owner, problem_id)
        is_as_asked = options.kind in (None, summary.kind)
        if is_as_asked and not change and not (options.strict and summary.warnings):
            return Source(summary, summary.warnings)
        is_large = summary.variables + summary.clauses > MAX_SMALL_CONSTRAINTS
        if body.must_be_small and is_large and not is_loaded(owner, problem_id):
            raise LargerThanItLooks
        # What was repaired in the old problem's file is no fault of the new one.
        warnings = () if change else summary.warnings
        stored = Reading(find_problem(store, owner, problem_id), warnings)
        reading = stored.as_asked(options.kind, options.strict)
    if change:
        reading = changed(reading, change, store.settings)
    problem, warnings = reading.as_asked(None, options.strict, options.lenient)
    return Source(problem, warnings, problem_id if change else None)


def find_earlier(store: Store, owner: str, job_id: str) -> Job:
    """The job that `after` names, with its answer."""
    job = store.jobs.get(owner, job_id, assignment=True)
    if not job.ended:
        raise InputError(
            f"`after` names a job that is still {job.state}. Wait for it to end, or cancel it."
        )
    return job
