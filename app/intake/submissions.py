"""Read what was sent, check it and store it. All of this blocks, so it runs on a thread."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from app import webhooks
from app.errors import unknown_parameter
from app.intake.body import Body, LargerThanItLooks
from app.intake.content import open_content
from app.intake.options import MAX_NAME_LENGTH, JobOptions, QueueingOptions, ReadingOptions
from app.intake.questions import check_question
from app.query import check_wait
from app.vocabularies import find_vocabulary, is_known
from solver.algorithms import find_engine, parse_parameters
from solver.errors import InputError
from solver.formats import Reading
from solver.problems import Problem
from solver.questions.vocabulary import Vocabulary, vocabulary_of
from worker.model import Job, NewJob, ProblemSummary
from worker.settings import Settings
from worker.store import Store


def store_problem(store: Store, owner: str, body: Body) -> ProblemSummary:
    with open_content(body, store.settings) as content:
        options, unknown = ReadingOptions.split(content.given)
        if unknown and content.source is not None:
            raise unknown_parameter(next(iter(unknown)), ReadingOptions.model_fields)
        problem, warnings = content.read(options, store.settings)
    return store.problems.put(owner, problem, warnings)


def queue_job(store: Store, owner: str, body: Body, key: str | None) -> tuple[Job, JobOptions]:
    settings = store.settings
    problem: Problem | ProblemSummary
    with open_content(body, settings) as content:
        options, given = JobOptions.split(content.given)
        check_options(options, owner, settings)
        if isinstance(algorithm := given.get("algorithm"), list) or "," in str(algorithm):
            raise InputError("A job has one `algorithm`. To compare several, send to /v1/batches.")
        if options.problem_id is None:
            problem, warnings = content.read(options, settings)
        elif content.source is None:
            problem, warnings = _stored(store, owner, options.problem_id, options, body)
        else:
            raise InputError("The request has both a problem and a `problem_id`. Send only one.")
    job = new_job(problem, warnings, options.name or content.name, options, given, settings)
    if isinstance(problem, ProblemSummary):
        job = check_question(job, partial(_stored_vocabulary, store, owner, problem, body))
    return store.jobs.submit(owner, job, key), options


def _stored(
    store: Store, owner: str, problem_id: str, options: ReadingOptions, body: Body
) -> tuple[Problem | ProblemSummary, tuple[str, ...]]:
    """A stored problem is loaded only where `kind` or `strict` has something to say about it."""
    summary = store.problems.get(owner, problem_id)
    if options.kind in (None, summary.kind) and not (options.strict and summary.warnings):
        return summary, summary.warnings
    if body.must_be_small:
        raise LargerThanItLooks
    reading = Reading(store.problems.load(owner, problem_id), summary.warnings)
    return reading.as_asked(options.kind, options.strict)


def _stored_vocabulary(store: Store, owner: str, problem: ProblemSummary, body: Body) -> Vocabulary:
    if body.must_be_small and not is_known(owner, problem.id):
        raise LargerThanItLooks
    return find_vocabulary(store, owner, problem.id)


def new_job(
    problem: Problem | ProblemSummary,
    warnings: tuple[str, ...],
    name: str | None,
    options: QueueingOptions,
    given: Mapping[str, Any],
    settings: Settings,
) -> NewJob:
    job = NewJob(
        problem=problem,
        parameters=parse_parameters(
            problem.kind, problem.variables, given, settings, also=type(options).model_fields
        ),
        name=name and label(name),
        warnings=warnings,
        priority=options.priority,
        shards=options.shards,
        webhook=options.webhook,
        webhook_assignment=options.assignment,
    )
    if isinstance(problem, ProblemSummary):
        return job
    find_engine(job.parameters.algorithm, problem.kind).check(problem)
    return check_question(job, partial(vocabulary_of, problem))


def label(name: str) -> str:
    """A file's name can be of any length, and an archive's need not be Unicode."""
    return name[-MAX_NAME_LENGTH:].encode(errors="replace").decode()


def check_options(options: QueueingOptions, owner: str, settings: Settings) -> None:
    check_wait(options.wait, settings)
    if options.shards > settings.max_shards:
        raise InputError(f"`shards` can be at most {settings.max_shards}.")
    if options.webhook is not None:
        webhooks.check_url(options.webhook, settings)
        webhooks.signing_keys(owner, settings)
