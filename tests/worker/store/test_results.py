from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pytest

from solver.formats import write
from solver.problems import Formula
from solver.problems.result import Result
from tests.support.jobs import finish, new_job, result_of, submit
from tests.support.storage import archive, noise
from worker.model import ANONYMOUS
from worker.store import results


class Pair(NamedTuple):
    checked: bool
    size: int


@dataclass(frozen=True)
class Part:
    names: tuple[str, ...]
    pair: Pair


@dataclass(frozen=True, eq=False, kw_only=True)
class LaterResult(Result):
    part: Part | None = None
    text: str | None = None


@pytest.mark.parametrize("size", [10, 5000, 2_000_000])
def test_a_new_field_comes_back_as_it_went_in(any_store, monkeypatch, size):
    monkeypatch.setattr(results, "Result", LaterResult)
    added = {"part": Part(("a",), Pair(True, 2**63 - 1)), "text": noise(size).hex()}
    given = vars(result_of("solved", 0, values={"a": True})) | added
    job_id = submit(any_store)
    finish(any_store, job_id, LaterResult(**given))
    for _ in "before the archiver", "after it":
        for assignment in False, True:
            found = any_store.jobs.get(ANONYMOUS, job_id, assignment).result
            assert (found.part, found.text, found.values) == (*added.values(), {"a": True})
            assert found.part.pair.size == 2**63 - 1
            assert (found.assignment is not None) == assignment
        archive(any_store)
    (listed,), _ = any_store.jobs.page(ANONYMOUS)
    assert (listed.result.part, listed.result.text is None) == (added["part"], size > 10)


@pytest.mark.parametrize("kind", ["cnf", "wcnf"])
def test_a_long_assignment_is_unpacked_a_slice_at_a_time(store, monkeypatch, kind):
    monkeypatch.setattr(results, "WHOLE_VARIABLES", 10)
    signs = np.random.default_rng(1).choice([-1, 1], 200_003)
    result = result_of("solved", 0, assignment=(np.arange(1, 200_004) * signs).astype(np.int32))
    job_id = submit(store, new_job(Formula.of([[1]], 200_003)))
    finish(store, job_id, result)
    found = store.jobs.get(ANONYMOUS, job_id, assignment=True).result.assignment
    assert not isinstance(found, np.ndarray)
    for part in slice(0, 0), slice(3, 21), slice(199_999, None), slice(None):
        assert np.array_equal(found[part], result.assignment[part])
    written = b"".join(write.answer(kind, replace(result, assignment=found)))
    assert written == b"".join(write.answer(kind, result))
