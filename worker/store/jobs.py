"""Jobs, as clients see them: submit, read, list, cancel and delete."""

import hashlib
import secrets
from collections.abc import Iterable, Sequence
from typing import Any

import orjson

from solver.errors import InputError, TooLarge, excerpt
from worker.model import ANONYMOUS, STATES, Job, NewJob, ProblemSummary, Refusal, State
from worker.queue import LANES
from worker.store.packing import pack_request, unpack_job
from worker.store.problems import Problems
from worker.store.scripts import Scripts

# One script queues a whole batch. It must end well within the 5 s that its caller waits.
MAX_SHARDS_AT_ONCE = 50_000


def new_id() -> str:
    return secrets.token_hex(12)


class Jobs:
    def __init__(self, scripts: Scripts, problems: Problems) -> None:
        self._scripts = scripts
        self._problems = problems

    def submit(self, owner: str, job: NewJob, idempotency_key: str | None = None) -> Job:
        """Queue a job, or return the one that the same request made under this key."""
        return unpack_job(*self.create(owner, [job], idempotency_key))

    def get(self, owner: str, job_id: str, assignment: bool = False) -> Job:
        """The result has its `assignment` or `values` only where that is asked for."""
        return unpack_job(*self._scripts.run("read_job", owner=owner, id=job_id, answer=assignment))

    def page(
        self,
        owner: str,
        *,
        state: State | None = None,
        batch: str | None = None,
        limit: int = 100,
        cursor: int | None = None,
    ) -> tuple[list[Job], int | None]:
        """Jobs, newest first, and the cursor that leads to more."""
        found, following = self._scripts.run(
            "list_jobs",
            owner=owner,
            states=[state] if state else STATES,
            batch=batch,
            limit=limit,
            before=f"({cursor}" if cursor is not None else "+inf",
        )
        return [unpack_job(*each) for each in found], following

    def cancel(self, owner: str, job_id: str) -> Job:
        """A queued job ends now; a running one when its worker has stored its best."""
        return unpack_job(*self._scripts.run("cancel_job", owner=owner, id=job_id))

    def delete(self, owner: str, job_id: str) -> None:
        self._scripts.run("delete_job", owner=owner, id=job_id)

    def create(
        self,
        owner: str,
        jobs: Iterable[NewJob],
        idempotency_key: str | None,
        batch: str | None = None,
        refused: Sequence[Refusal] = (),
    ) -> Any:
        """Store all of the jobs or none. Returns the packed job, or else the batch's id."""
        settings = self._scripts.settings
        described = []
        fingerprint = hashlib.sha256(b"batch" if batch else b"job")
        with self._problems.upload() as upload:
            for job in jobs:
                problem = job.problem
                if not isinstance(problem, ProblemSummary):
                    problem = upload.add(problem, job.warnings)
                described.append(_describe(job, problem))
                if idempotency_key:
                    fingerprint.update(_as_asked(job, problem))
            if not described:
                raise InputError(_why_empty(refused))
            if sum(each["shards"] for each in described) > MAX_SHARDS_AT_ONCE:
                raise TooLarge(
                    f"Files times `shards` can be at most {MAX_SHARDS_AT_ONCE:,}. Split the batch."
                )
            refusals = orjson.dumps(list(refused))
            fingerprint.update(refusals)
            return self._scripts.run(
                "submit",
                *upload.chunks,
                owner=owner,
                upload=upload.describe(),
                jobs=described,
                batch=batch,
                refused=refusals.decode(),
                idempotency=idempotency_key
                and hashlib.sha256(idempotency_key.encode()).hexdigest(),
                fingerprint=fingerprint.hexdigest(),
                quota=settings.max_unfinished_jobs,
                own_quota=None if owner == ANONYMOUS else settings.max_unfinished_jobs_per_key,
            )


def _describe(job: NewJob, problem: ProblemSummary) -> dict[str, Any]:
    return {
        "id": new_id(),
        "request": pack_request(job, problem).decode(),
        "problem": problem.id,
        "algorithm": job.parameters.algorithm,
        "lane": LANES[job.priority],
        "shards": job.shards,
        "webhook": bool(job.webhook),
    }


def _as_asked(job: NewJob, problem: ProblemSummary) -> bytes:
    """What makes two requests the same. A seed that was drawn, and not given, does not count."""
    drawn = {"seed"} - job.parameters.model_fields_set
    parameters = job.parameters.model_dump(mode="json", exclude=drawn)
    return orjson.dumps([problem.id, parameters, job.name, job.priority, job.shards, job.webhook])


def _why_empty(refused: Sequence[Refusal]) -> str:
    causes = (f"{excerpt(each.name)}: {each.detail}" for each in refused[:3])
    return " ".join(["The batch holds no file that can be solved.", *causes])
