"""What makes two requests the same, for an idempotency key. A drawn seed does not count."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import orjson

from solver.problems import Formula, Problem, WeightedFormula, storage
from worker.model import Job, NewJob, ProblemSummary, Refusal

LENGTH = 32  # Those of format 1 have 64 digits.


class Fingerprint:
    def __init__(self, is_batch: bool) -> None:
        self._digest = hashlib.sha256(b"batch" if is_batch else b"job")

    def add(self, job: NewJob, problem_id: str) -> None:
        """Defaults are left out, so that a release can add a parameter."""
        parameters = job.parameters.model_dump(
            mode="json", exclude=_drawn(job), exclude_defaults=True
        )
        self._add(job, problem_id, parameters | {"algorithm": job.parameters.algorithm})

    def finish(self, refused: Sequence[Refusal], batch_name: str | None) -> str:
        self._digest.update(orjson.dumps([[each.name for each in refused], batch_name]))
        return self._digest.hexdigest()[:LENGTH]

    def _add(self, job: NewJob, problem_id: str, parameters: dict[str, Any]) -> None:
        asked = [problem_id, parameters, job.name, job.priority, job.shards, job.webhook]
        self._digest.update(orjson.dumps(asked))


class FormerFingerprint(Fingerprint):
    """As format 1 made it: of every parameter that there was then, as the stored jobs show."""

    def __init__(self, is_batch: bool, stored: Iterable[Job], refused: Sequence[Refusal]) -> None:
        super().__init__(is_batch)
        self._names = {job.problem.kind: list(job.parameters) for job in stored}
        self._refused = refused

    def add(self, job: NewJob, problem_id: str) -> None:
        every = job.parameters.model_dump(mode="json", exclude=_drawn(job))
        changed = job.parameters.model_dump(mode="json", exclude=_drawn(job), exclude_defaults=True)
        then = {
            name: every[name] for name in self._names.get(job.problem.kind, ()) if name in every
        }
        if not isinstance(job.problem, ProblemSummary):
            problem_id = storage.identify(_without_names(job.problem))
        self._add(job, problem_id, then | changed)

    def finish(self, refused: Sequence[Refusal], batch_name: str | None) -> str:
        """A batch had no name then, and the same file may be refused in other words today."""
        same = [each.name for each in refused] == [each.name for each in self._refused]
        self._digest.update(orjson.dumps(list(self._refused if same else refused)))
        return self._digest.hexdigest()


def _drawn(job: NewJob) -> set[str]:
    return {"seed"} - job.parameters.model_fields_set


def _without_names(problem: Problem) -> Problem:
    """Format 1 kept nothing from a file's comments."""
    if isinstance(problem, Formula):
        return Formula(problem.variables, problem.literals, problem.starts)
    if isinstance(problem, WeightedFormula):
        return replace(problem, formula=replace(problem.formula, names={}, shown=None))
    return problem
