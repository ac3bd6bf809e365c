"""Read what was sent, check it and store it. All of this blocks, so it runs on a thread."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from app import webhooks
from app.errors import unknown_parameter
from app.intake.body import Body, LargerThanItLooks
from app.intake.content import open_content
from app.intake.options import MAX_NAME_LENGTH, JobOptions, ProblemOptions, QueueingOptions
from app.intake.questions import check_question
from app.intake.sources import find_earlier, find_source
from app.query import check_wait
from app.recent import find_vocabulary, is_known
from solver.algorithms import find_engine, parse_parameters
from solver.errors import InputError
from solver.formats.changes import Change
from solver.problems import Problem
from solver.questions.after import answer_of, with_earlier
from solver.questions.vocabulary import Vocabulary, vocabulary_of
from worker.model import Job, NewJob, ProblemSummary
from worker.settings import Settings
from worker.store import Store


def store_problem(store: Store, owner: str, body: Body) -> ProblemSummary:
    with open_content(body, store.settings) as content:
        options, given = ProblemOptions.split(content.given)
        taken = [*ProblemOptions.model_fields, *Change.model_fields]
        unknown = [name for name in given if name not in taken]
        if unknown and (content.source is not None or options.problem_id is not None):
            raise unknown_parameter(unknown[0], taken)
        problem, warnings, _ = find_source(store, owner, body, content, options, given)
    if isinstance(problem, ProblemSummary):
        return problem
    return store.problems.put(owner, problem, warnings)


def queue_job(store: Store, owner: str, body: Body, key: str | None) -> tuple[Job, JobOptions]:
    settings = store.settings
    with open_content(body, settings) as content:
        options, given = JobOptions.split(content.given)
        check_options(options, owner, settings)
        if isinstance(algorithm := given.get("algorithm"), list) or "," in str(algorithm):
            raise InputError("A job has one `algorithm`. To compare several, send to /v1/batches.")
        earlier = None if options.after is None else find_earlier(store, owner, options.after)
        problem, warnings, parent = find_source(
            store, owner, body, content, options, given, earlier
        )

    def vocabulary() -> Vocabulary:
        if not isinstance(problem, ProblemSummary):
            return vocabulary_of(problem)
        if body.must_be_small and not is_known(owner, problem.id):
            raise LargerThanItLooks
        return find_vocabulary(store, owner, problem.id)

    if earlier:
        # A job that found no solution hands on what it started from.
        answer = answer_of(earlier.result) or earlier.parameters.get("initial")
        if len(kinds := {earlier.problem.kind, problem.kind}) > 1 and kinds != {"cnf", "wcnf"}:
            raise InputError(
                f"`after` names a job on a {earlier.problem.kind}, but this is a {problem.kind}."
            )
        given = with_earlier(answer, vocabulary(), given)
    job = new_job(problem, warnings, options.name or content.name, options, given, settings)
    if isinstance(problem, ProblemSummary):
        job = check_question(job, vocabulary)
    return store.jobs.submit(owner, replace(job, parent=parent), key), options


def new_job(
    problem: Problem | ProblemSummary,
    warnings: tuple[str, ...],
    name: str | None,
    options: QueueingOptions,
    given: Mapping[str, Any],
    settings: Settings,
) -> NewJob:
    also = [*type(options).model_fields]
    also += Change.model_fields if isinstance(options, JobOptions) else ()
    job = NewJob(
        problem=problem,
        parameters=parse_parameters(problem.kind, problem.variables, given, settings, also),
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
