"""Problems, each stored once for its owner, under a hash of the problem as read."""

from contextlib import suppress
from functools import partial

import orjson

from solver.formats import storage
from solver.problems import Problem
from worker.errors import Damaged
from worker.model import ProblemSummary
from worker.store.checksums import seal, unseal
from worker.store.inputs import Inputs, Opening, Upload
from worker.store.packing import GARBLED, before
from worker.store.scripts import Scripts


def summarise(problem: Problem, warnings: tuple[str, ...] = ()) -> ProblemSummary:
    identity = storage.identify(problem)
    return ProblemSummary(identity, problem.kind, int(problem.variables), problem.clauses, warnings)


def add_problem(upload: Upload, problem: Problem, summary: ProblemSummary) -> None:
    """The summary is a bare list, since Redis packs a hash tightly while its values are short."""
    figures = [summary.kind, summary.variables, summary.clauses, *summary.warnings]
    upload.add(summary.id, storage.encode(problem), seal(orjson.dumps(figures)).decode())


class Problems:
    def __init__(self, scripts: Scripts, inputs: Inputs) -> None:
        self._scripts = scripts
        self._inputs = inputs

    def put(self, owner: str, problem: Problem, warnings: tuple[str, ...] = ()) -> ProblemSummary:
        """Keep a problem for the retention period, and beyond it while a job refers to it."""
        summary = summarise(problem, warnings)
        with self._inputs.upload() as upload:
            add_problem(upload, problem, summary)
            self._scripts.run(
                "put_problem", *upload.chunks, owner=owner, id=summary.id, upload=upload.describe()
            )
        return summary

    def get(self, owner: str, problem_id: str) -> ProblemSummary:
        stored = self._scripts.run("read_problem", owner=owner, id=problem_id)
        return self._unpack(owner, problem_id, stored)

    def page(
        self, owner: str, *, limit: int = 100, cursor: int | None = None
    ) -> tuple[list[ProblemSummary], int | None]:
        """Problems, newest first, and the cursor that leads to more."""
        page = self._scripts.run("list_problems", owner=owner, limit=limit, before=before(cursor))
        found = []
        for each in page["found"]:
            with suppress(Damaged):
                found.append(self._unpack(owner, each["id"].decode(), each["summary"]))
        return found, page["cursor"]

    def delete(self, owner: str, problem_id: str) -> None:
        """A problem that a job still needs lasts until that job goes."""
        self._scripts.run("delete_problem", owner=owner, id=problem_id)

    def load(self, owner: str, problem_id: str, opening: Opening | None = None) -> Problem:
        """`opening`, from a claim, spares the first call."""
        return storage.decode(self._inputs.load("problem", owner, problem_id, opening))

    def browse(self, owner: str, problem_id: str) -> Problem:
        """A problem whose arrays stay in the store. Damage is found now, and not halfway."""
        self._inputs.verify("problem", owner, problem_id)
        return storage.browse(partial(self._inputs.open, "problem", owner, problem_id))

    def _unpack(self, owner: str, problem_id: str, stored: bytes) -> ProblemSummary:
        try:
            kind, variables, clauses, *warnings = orjson.loads(unseal(stored))
        except GARBLED:
            raise self._inputs.damaged("problem", owner, problem_id) from None
        return ProblemSummary(problem_id, kind, variables, clauses, tuple(warnings))
