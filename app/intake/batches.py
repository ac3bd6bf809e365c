"""Read a batch's files, and make a job of each with each setting. All of this blocks."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, product
from typing import Any, TypeVar, get_args

from app.intake.body import Body
from app.intake.options import BatchOptions, gather
from app.intake.submissions import check_options, label, new_job
from solver.algorithms import ENGINES, parse_parameters
from solver.errors import InputError, TooLarge, excerpt
from solver.formats import read_batch
from solver.formats.unpacking.archives import Litter
from solver.problems import Kind
from solver.problems.parameters import LISTS, Parameters
from worker.model import Batch, NewJob, Refusal, Remark
from worker.settings import Settings
from worker.store import Store

T = TypeVar("T")
ITEM = re.compile(r'[^\s,\[\]"]+')  # A list can also come as JSON text in a form field.
OWN = {name for engine in ENGINES for name in engine.parameters.model_fields}
OWN -= {*Parameters.model_fields, *LISTS}
VARIED = {"algorithm", "seed", *OWN}  # Each of these may be a list.


def queue_batch(
    store: Store, owner: str, body: Body, key: str | None
) -> tuple[Batch, BatchOptions]:
    settings = store.settings
    options, given = BatchOptions.split(gather(_with_lists_joined(body.fields)))
    check_options(options, owner, settings)
    each_run = chain.from_iterable(map(_for_each_value, _for_each_algorithm(given)))
    runs = list(_at_most(settings.max_batch_files, each_run))
    for parameters in runs:
        checked = _check_fit_some_kind(parameters, options, settings)
        if "initial" in parameters:  # It can be megabytes of text, so no job reads it again.
            parameters["initial"] = dict(checked)["initial"]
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
        lenient=options.lenient,
        limits=settings,
        max_files=settings.max_batch_files,
    )
    refused: list[Refusal] = []
    skipped: list[Remark] = []

    def jobs() -> Iterator[NewJob]:
        """One at a time, so that only one problem is in memory."""
        for name, outcome in outcomes:
            if isinstance(outcome, Litter):
                skipped.append(Remark(label(name), outcome.detail))
                continue
            refusals = []
            for parameters in runs:
                try:
                    if isinstance(outcome, InputError):
                        raise outcome
                    yield new_job(*outcome, name, options, parameters, settings)
                except InputError as error:
                    refusals.append(Refusal(label(name), error.detail, error.line))
            refused.extend(dict.fromkeys(refusals))

    name = options.name and label(options.name)
    within_limit = _at_most(settings.max_batch_files, jobs())
    return store.batches.submit(owner, within_limit, refused, key, name, skipped), options


def _at_most(limit: int, jobs: Iterable[T]) -> Iterator[T]:
    """One script stores them all, and holds up every other request while it does."""
    for count, job in enumerate(jobs, 1):
        if count > limit:
            raise TooLarge(
                f"Files times algorithms and listed values can be at most {limit:,}. "
                "Split the batch, or raise INNSAT_MAX_BATCH_FILES."
            )
        yield job


def _with_lists_joined(fields: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """HTTP libraries send a list by repeating its name."""
    lists: dict[str, list[str]] = {}
    for name, value in dict.fromkeys(field for field in fields if field[0] in VARIED):
        lists.setdefault(name, []).append(value)
    others = [field for field in fields if field[0] not in VARIED]
    return others + [(name, ",".join(values)) for name, values in lists.items()]


def _items(name: str, value: str) -> list[str]:
    items = ITEM.findall(value)
    for item, count in Counter(items).most_common(1):
        if count > 1:
            raise InputError(f"`{name}` names {excerpt(item)} twice. Name it once.")
    return items


def _for_each_value(given: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Every combination of the listed values. The seed changes fastest."""
    names = sorted((name for name in given if name in VARIED), key="seed".__eq__)
    for values in product(*(_items(name, given[name]) or [given[name]] for name in names)):
        yield given | dict(zip(names, values, strict=True))


def _for_each_algorithm(given: dict[str, Any]) -> list[dict[str, Any]]:
    """A parameter goes to the algorithms that take it. If none does, each is left to refuse it."""
    algorithms = _items("algorithm", given.get("algorithm", ""))
    if not algorithms:
        return [given]
    taken: dict[str, set[str]] = {}
    for algorithm in algorithms:
        engines = [engine for engine in ENGINES if engine.name == algorithm]
        taken[algorithm] = {name for engine in engines for name in engine.parameters.model_fields}
    taken_by_any = set().union(*taken.values())
    return [
        {name: value for name, value in given.items() if name in own or name not in taken_by_any}
        | {"algorithm": algorithm}
        for algorithm, own in taken.items()
    ]


def _check_fit_some_kind(
    given: Mapping[str, Any], options: BatchOptions, settings: Settings
) -> Parameters:
    """Parameters that could suit no file are the request's fault, and not each file's."""
    faults = []
    for kind in [options.kind] if options.kind else get_args(Kind):
        try:
            return parse_parameters(
                kind, settings.max_variables, given, settings, also=BatchOptions.model_fields
            )
        except InputError as error:
            faults.append(error)
    raise faults[0]
