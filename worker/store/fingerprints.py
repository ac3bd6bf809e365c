"""What makes two requests the same, for an idempotency key. A drawn seed does not count."""

import hashlib
from collections.abc import Sequence

import orjson

from worker.model import NewJob, Refusal

LENGTH = 32


class Fingerprint:
    def __init__(self, is_batch: bool) -> None:
        self._digest = hashlib.sha256(b"batch" if is_batch else b"job")

    def add(self, job: NewJob, problem_id: str) -> None:
        """Defaults are left out, so that a release can add a parameter."""
        drawn = {"seed"} - job.parameters.model_fields_set
        parameters = job.parameters.model_dump(mode="json", exclude=drawn, exclude_defaults=True)
        parameters["algorithm"] = job.parameters.algorithm
        asked = [problem_id, parameters, job.name, job.priority, job.shards, job.webhook]
        self._digest.update(orjson.dumps(asked))

    def finish(self, refused: Sequence[Refusal], batch_name: str | None) -> str:
        self._digest.update(orjson.dumps([[each.name for each in refused], batch_name]))
        return self._digest.hexdigest()[:LENGTH]
