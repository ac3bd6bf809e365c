"""Workers on the test's own broker."""

from contextlib import ExitStack
from itertools import count

import pytest

from tests.support.service import Command


@pytest.fixture
def start_worker(broker, tmp_path):
    numbers = count()

    def start(**settings):
        log = tmp_path / f"worker-{next(numbers)}.log"
        worker = Command.innsat(
            "worker", log, **{"redis_url": broker.url, "workers": 1, **settings}
        )
        started.callback(worker.kill)
        return worker

    with ExitStack() as started:
        yield start
