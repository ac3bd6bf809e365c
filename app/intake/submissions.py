"""Read what was sent, check it and store it. All of this blocks, so it runs on a thread."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from app import webhooks
from app.errors import unknown_parameter
from app.intake.body import Body, LargerThanItLooks
from app.intake.content import open_content
from app.intake.options import MAX_NAME_LENGTH, JobOptions, QueueingOptions, ReadingOptions, gather
from app.query import check_wait
from solver.algorithms import parse_parameters
from solver.errors import InputError
from solver.formats import Reading, read_batch
from solver.problems import Kind, Problem
from worker.model import Batch, Job, NewJob, ProblemSummary, Refusal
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
        _check_options(options, owner, settings)
        if options.problem_id is None:
            problem, warnings = content.read(options, settings)
        elif content.source is None:
            problem, warnings = _stored(store, owner, options.problem_id, options, body)
        else:
            raise InputError("The request has both a problem and a `problem_id`. Send only one.")
    job = _new_job(problem, warnings, options.name or content.name, options, given, settings)
    return store.jobs.submit(owner, job, key), options


def queue_batch(
    store: Store, owner: str, body: Body, key: str | None
) -> tuple[Batch, QueueingOptions]:
    settings = store.settings
    options, given = QueueingOptions.split(gather(body.fields))
    _check_options(options, owner, settings)
    _check_fit_some_kind(given, options, settings)
    if not body.uploads:
        raise InputError("The request holds no file. Send an archive, or a field `file` for each.")
    files = [
        (upload.name or options.name or f"file {number}", upload.file)
        for number, upload in enumerate(body.uploads, 1)
    ]
    outcomes = read_batch(
        files,
        kind=options.kind,
        strict=options.strict,
        limits=settings,
        most_files=settings.max_batch_files,
    )
    refused: list[Refusal] = []

    def jobs() -> Iterator[NewJob]:
        """One at a time, so that only one problem is in memory."""
        for name, outcome in outcomes:
            try:
                if isinstance(outcome, InputError):
                    raise outcome
                yield _new_job(*outcome, name, options, given, settings)
            except InputError as error:
                refused.append(Refusal(_label(name), error.detail, error.line))

    return store.batches.submit(owner, jobs(), refused, key), options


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


def _new_job(
    problem: Problem | ProblemSummary,
    warnings: tuple[str, ...],
    name: str | None,
    options: QueueingOptions,
    given: Mapping[str, Any],
    settings: Settings,
) -> NewJob:
    return NewJob(
        problem=problem,
        parameters=parse_parameters(
            problem.kind, problem.variables, given, settings, also=type(options).model_fields
        ),
        name=name and _label(name),
        warnings=warnings,
        priority=options.priority,
        shards=options.shards,
        webhook=options.webhook,
        webhook_assignment=options.assignment,
    )


def _label(name: str) -> str:
    """A file's name can be of any length, and an archive's need not be Unicode."""
    return name[-MAX_NAME_LENGTH:].encode(errors="replace").decode()


def _check_options(options: QueueingOptions, owner: str, settings: Settings) -> None:
    check_wait(options.wait, settings)
    if options.shards > settings.max_shards:
        raise InputError(f"`shards` can be at most {settings.max_shards}.")
    if options.webhook is not None:
        webhooks.check_url(options.webhook, settings)
        webhooks.signing_key(owner, settings)


def _check_fit_some_kind(
    given: Mapping[str, Any], options: ReadingOptions, settings: Settings
) -> None:
    """Parameters that could suit no file are the request's fault, and not each file's."""
    faults = []
    for kind in [options.kind] if options.kind else get_args(Kind):
        try:
            parse_parameters(
                kind, settings.max_variables, given, settings, also=type(options).model_fields
            )
            return
        except InputError as error:
            faults.append(error)
    raise faults[0]
