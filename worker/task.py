"""What a pool process does when a message wakes it: claim a shard, solve it, report, and go on."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple, TypeVar

import numpy as np
import tenacity

from solver import solving
from solver.algorithms import find_engine
from solver.check.proofs import ProofError
from solver.errors import InputError
from solver.problems.parameters import Parameters
from solver.problems.proof import BAD_PROOF
from solver.problems.result import Result
from solver.questions.cache import Cache
from solver.questions.inquiry import wants_parent
from solver.questions.loaded import MAX_LOADED, Loaded
from solver.questions.solutions import STREAM as SOLUTIONS
from solver.run.driver import Timing
from worker import memory
from worker.errors import Damaged, NotFound, Unavailable
from worker.model import Claim
from worker.proofs import attach_proof
from worker.reporter import Reporter
from worker.slot import Slot
from worker.store import Store
from worker.store.attempts import Outcome
from worker.streams import Rows

RETRY_SECONDS = 0.2
MIN_TIME_LIMIT = 0.001
OUT_OF_MEMORY = (
    "The job needs more memory than the {:,} bytes that it may have, or than its worker has free. "
    "Use fewer `threads` or `tries`, or raise INNSAT_MAX_JOB_MEMORY_BYTES."
)

T = TypeVar("T")
log = logging.getLogger("innsat")


class Ending(NamedTuple):
    result: Result | None
    outcome: Outcome
    error: str | None = None

    @classmethod
    def out_of_memory(cls, max_bytes: int, has_cache: bool) -> "Ending":
        """A job must not fail for memory that earlier ones have left in use."""
        if has_cache:
            return cls(None, "handed_back", "its slot had to free memory")
        return cls(None, "failed", OUT_OF_MEMORY.format(max_bytes))


def work(
    store: Store,
    holder: str,
    leaving: Callable[[], bool],
    slot: Slot | None = None,
    *,
    spare: bool = False,
) -> None:
    """Run jobs until none waits. `leaving` turns true when the worker is shutting down."""
    slot, lasting = slot or Slot(), threading.enumerate()
    claim_next = partial(store.attempts.claim_next, holder, spare=spare)
    while not leaving() and (claim := _patiently(claim_next)):
        slot.take(claim, has_cache=bool(len(_recent(store))))
        try:
            _attempt(store, claim, leaving, slot)
        finally:
            slot.release(lasting)


def _attempt(store: Store, claim: Claim, leaving: Callable[[], bool], slot: Slot) -> None:
    reporter = Reporter(store, claim, leaving)
    try:
        with reporter:
            handed_back = Ending(None, "handed_back")
            ending = handed_back if leaving() else _solve(store, claim, reporter, slot)
    except SystemExit:  # A SIGTERM to this very process.
        reporter.send(outcome="handed_back")
        raise
    if ending.result and ending.result.stop == "cancelled" and leaving():
        ending = ending._replace(outcome="handed_back")
    _patiently(lambda: reporter.send(*ending))


def _solve(store: Store, claim: Claim, reporter: Reporter, slot: Slot) -> Ending:
    oom_kills = memory.oom_kills()
    try:
        result = _answer(store, claim, reporter, slot)
    except tenacity.RetryError:  # It was told to stop while it waited for the store.
        return Ending(None, "handed_back")  # This ends a job that is cancelled.
    except ChildProcessError as error:
        return Ending(None, "lost", memory.explain_death(str(error), oom_kills))
    except (InputError, NotFound, Damaged) as error:
        return Ending(None, "failed", str(error))
    except ProofError as error:
        log.error("a proof failed its check", extra={"job": claim.job.id, "error": str(error)})
        return Ending(None, "failed", f"{BAD_PROOF} {error}")
    except Exception as error:
        if memory.ran_out(error):
            _recent(store).clear()
            return Ending.out_of_memory(memory.job_limit(store.settings), slot.has_cache)
        log.exception("the solver failed", extra={"job": claim.job.id})
        return Ending(None, "failed", f"The solver failed: {type(error).__name__}: {error}")
    return Ending(result, "finished")


def _answer(store: Store, claim: Claim, reporter: Reporter, slot: Slot) -> Result:
    parameters, problem = _parameters(claim), claim.job.problem
    cancel, shared = reporter.cancel, claim.job.shards > 1
    key = claim.owner, problem.id  # So that no key can tell by the time what another has stored.
    solving.prepare(problem.kind, parameters, shared=shared)

    def load() -> tuple[Loaded, list[Rows]]:
        """Each try starts the clock again, since a wait for the store is not the job's time."""
        slot.start_clock(parameters.algorithm, parameters.seed, parameters.time_limit)
        known = _recent(store).get(key)
        loaded = known or Loaded(store.problems.load(claim.owner, problem.id, claim.opening))
        resumed = solving.resumes(loaded.problem, parameters)
        return loaded, reporter.streams.resume(SOLUTIONS) if resumed else []

    try:
        loaded, earlier = _patiently(load, cancel)
        parent = _patiently(partial(_parent, store, claim, parameters), cancel)
        result = solving.run(
            loaded,
            parameters,
            on_progress=reporter.on_progress,
            cancel=cancel,
            earlier=earlier,
            limits=store.settings,
            shard=claim.shard,
            pool=store.cubes.pool(claim) if shared else None,
            timing=Timing(time.monotonic() - slot.started, slot.begin_check),
            parent=parent,
        )
    finally:
        slot.stop_clock()
    if parent:
        _recent(store).put((claim.owner, claim.job.parent), parent)
    if parameters.asks_question:
        _recent(store).put(key, loaded)
    stored = _patiently(lambda: attach_proof(store, claim, result, hurried=cancel.is_set()))
    return _patiently(lambda: reporter.complete(stored))


def _parent(store: Store, claim: Claim, parameters: Parameters) -> Loaded | None:
    """It is loaded if need be, so that the answer does not depend on which worker gives it."""
    problem, parent = claim.job.problem, claim.job.parent
    if not (parent and wants_parent(problem.kind, problem.clauses, parameters)):
        return None
    try:
        known = _recent(store).get((claim.owner, parent))
        return known or Loaded(store.problems.load(claim.owner, parent))
    except (NotFound, Damaged):
        return None


@cache
def _recent(store: Store) -> Cache[Loaded]:
    """The problems that this process was last asked questions about."""
    return Cache(store.settings.max_cache_bytes, MAX_LOADED)


def _parameters(claim: Claim) -> Parameters:
    """Shards share the job's time limit. The first has the job's seed; the others derive theirs."""
    job = claim.job
    given = dict(job.parameters)
    given["time_limit"] = max(given["time_limit"] - claim.elapsed, MIN_TIME_LIMIT)
    if claim.shard:
        given["seed"] = int(np.random.default_rng([given["seed"], claim.shard]).integers(2**31))
    return find_engine(given["algorithm"], job.problem.kind).parameters.model_validate(given)


def _patiently(call: Callable[[], T], cancel: threading.Event | None = None) -> T:
    """Wait for as long as the store is away. A worker that is shutting down has a deadline."""
    with suppress(Unavailable):  # Setting up the retries takes as long as some calls do.
        return call()
    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception_type(Unavailable),
        wait=tenacity.wait_fixed(RETRY_SECONDS),
        stop=tenacity.stop_when_event_set(cancel) if cancel else tenacity.stop_never,
    )
    return retrying(call)
