"""Traces. Rows are only ever appended, so a row's position is a cursor that stays true."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Records
from solver.problems.trace import new_rows
from worker.store.packing import unpack_rows
from worker.store.scripts import Scripts


class TracePage(NamedTuple):
    rows: Records
    next: int | None  # None only when the job has ended and no row is left.


class Traces:
    def __init__(self, scripts: Scripts) -> None:
        self._scripts = scripts

    def read(self, owner: str, job_id: str, offset: int = 0, limit: int = 1000) -> TracePage:
        ended, total, first, chunks = self._scripts.run(
            "read_trace", owner=owner, id=job_id, offset=offset, limit=limit
        )
        rows = np.concatenate([new_rows(0), *map(unpack_rows, chunks)])[offset - first :][:limit]
        following = offset + len(rows)
        return TracePage(rows, None if ended and following >= total else following)
