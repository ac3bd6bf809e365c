import asyncio
import gzip
import threading
from contextlib import closing
from io import BytesIO

import pytest

from app.intake.body import Body, Upload
from app.intake.submissions import queue_job
from app.intake.threads import take_in
from app.service import Service
from tests.support.api import DIMACS
from tests.support.files import zipped
from tests.support.jobs import EASY

PADDED = DIMACS + b"c padding\n" * 200_000


def thread_that_reads(store, content=None, **fields):
    def read(body):
        queue_job(store, "ann", body, None)
        return threading.current_thread().name

    uploads = [Upload(None, BytesIO(content), len(content))] if content else []
    with closing(Service(store, None)) as service:
        name = asyncio.run(take_in(service, Body(uploads, list(fields.items()), True), read))
    return name.partition("_")[0]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda text: zipped({"f.cnf": text})])
def test_an_upload_is_large_by_what_it_unpacks_to(store, pack):
    assert thread_that_reads(store, pack(DIMACS)) == "quick"
    assert thread_that_reads(store, pack(PADDED)) == "slow"
    assert store.statistics.usage("ann").queued == 2


def test_a_stored_problem_that_must_be_loaded_counts_as_large(store):
    problem_id = store.problems.put("ann", EASY).id
    assert thread_that_reads(store, problem_id=problem_id) == "quick"
    assert thread_that_reads(store, problem_id=problem_id, kind="wcnf") == "slow"
