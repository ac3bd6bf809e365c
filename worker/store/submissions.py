"""Store new jobs with their inputs, or answer a repeated request with what it made before."""

import hashlib
import secrets
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import orjson

from solver.errors import InputError, TooLarge, excerpt
from worker.errors import IdempotencyConflict
from worker.model import ANONYMOUS, NewJob, Priority, ProblemSummary, Refusal, Remark
from worker.store.descriptions import Description
from worker.store.fingerprints import Fingerprint
from worker.store.inputs import Inputs, Upload
from worker.store.packing import pack_request, split_parameters
from worker.store.problems import add_problem, summarise
from worker.store.requests import compress_request
from worker.store.scripts import Scripts

# One script queues a whole batch. It must end well within the 5 s that its caller waits.
MAX_SHARDS_AT_ONCE = 50_000
# The order of an owner's jobs, first served first. Lane 0 is for a job whose worker was lost.
LANES: dict[Priority, int] = {"high": 3, "normal": 6, "low": 9}
CONFLICT = "This Idempotency-Key was used for another request. Send a new key."


def new_id() -> str:
    return secrets.token_hex(12)


class Submissions:
    def __init__(self, scripts: Scripts, inputs: Inputs) -> None:
        self._scripts = scripts
        self._inputs = inputs

    def create(
        self,
        owner: str,
        jobs: Iterable[NewJob],
        idempotency_key: str | None,
        batch: str | None = None,
        refused: Sequence[Refusal] = (),
        batch_name: str | None = None,
        skipped: Sequence[Remark] = (),
    ) -> Any:
        """Store all of the jobs or none. Returns the packed job, or else the batch's id."""
        digest = idempotency_key and hashlib.sha256(idempotency_key.encode()).hexdigest()
        earlier = digest and self._scripts.run("read_idempotency", owner=owner, idempotency=digest)
        if earlier:
            return self._replay(jobs, refused, bool(batch), batch_name, earlier)

        settings = self._scripts.settings
        described, fingerprint = [], Fingerprint(bool(batch))
        description = Description(batch_name)
        with self._inputs.upload() as upload:
            for job, summary in _with_summaries(jobs):
                described.append(_add_job(upload, job, summary, description))
                if digest:
                    fingerprint.add(job, summary.id)
            _check_size(described, refused)
            reply = self._scripts.run(
                "submit",
                *upload.chunks,
                *(each.pop("request") for each in described),
                owner=owner,
                upload=upload.describe(),
                jobs=described,
                batch=batch,
                refused=orjson.dumps(list(refused)).decode(),
                description=batch and description.pack(),
                remarks=batch and description.pack_remarks(skipped),
                idempotency=digest or None,
                fingerprint=fingerprint.finish(refused, batch_name),
                quota=settings.max_unfinished_jobs,
                own_quota=None if owner == ANONYMOUS else settings.max_unfinished_jobs_per_key,
            )
        if not reply:
            raise IdempotencyConflict(CONFLICT)
        return reply

    def _replay(
        self,
        jobs: Iterable[NewJob],
        refused: Sequence[Refusal],
        is_batch: bool,
        batch_name: str | None,
        earlier: dict[str, Any],
    ) -> Any:
        """This writes nothing, so it needs no room."""
        if is_batch != isinstance(earlier["made"], bytes):
            raise IdempotencyConflict(CONFLICT)
        fingerprint = Fingerprint(is_batch)
        for job, summary in _with_summaries(jobs):
            fingerprint.add(job, summary.id)
        if fingerprint.finish(refused, batch_name) != earlier["fingerprint"].decode():
            raise IdempotencyConflict(CONFLICT)
        return earlier["made"]


def _with_summaries(jobs: Iterable[NewJob]) -> Iterator[tuple[NewJob, ProblemSummary]]:
    """Neighbours that share a problem have it hashed once."""
    last = None
    for job in jobs:
        if job.problem is not last:
            last = job.problem
            summary = last if isinstance(last, ProblemSummary) else summarise(last, job.warnings)
        yield job, summary


def _add_job(
    upload: Upload, job: NewJob, summary: ProblemSummary, description: Description
) -> dict[str, Any]:
    """Add a job's inputs to the upload, and describe the job for submit.lua."""
    if not isinstance(job.problem, ProblemSummary):
        add_problem(upload, job.problem, summary)
    parameters = job.parameters.model_dump(mode="json")
    small, large, large_id = split_parameters(parameters)
    description.add(parameters, small)
    description.warn(job.name, job.warnings)
    if large_id:
        upload.add(large_id, [memoryview(large)])
    return {
        "id": new_id(),
        "request": compress_request(pack_request(job, summary, small)),
        "problem": summary.id,
        "parameters": large_id or False,
        "algorithm": job.parameters.algorithm,
        "lane": LANES[job.priority],
        "shards": job.shards,
        "webhook": bool(job.webhook),
    }


def _check_size(jobs: list[dict[str, Any]], refused: Sequence[Refusal]) -> None:
    if not jobs:
        causes = (f"{excerpt(each.name)}: {each.detail}" for each in refused[:3])
        raise InputError(" ".join(["The batch holds no file that can be solved.", *causes]))
    if sum(each["shards"] for each in jobs) > MAX_SHARDS_AT_ONCE:
        raise TooLarge(
            f"A batch can have at most {MAX_SHARDS_AT_ONCE:,} `shards` in all. Split the batch."
        )
