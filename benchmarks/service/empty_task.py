"""The yardstick: a Celery task that only says, through pub/sub, that it ran."""

import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import redis
from celery import Celery

CHANNEL = "empty-task"
PATIENCE = 60


def _celery(redis_url: str) -> Any:
    """Celery as it comes, with no result backend."""
    return Celery(broker=redis_url.replace("unix://", "redis+socket://"), task_ignore_result=True)


@contextmanager
def empty_task(redis_url: str) -> Iterator[Callable[[], None]]:
    """Start a worker with two slots, and give a function that makes one round trip."""
    celery = _celery(redis_url)
    subscription = redis.Redis.from_url(redis_url).pubsub()
    subscription.subscribe(CHANNEL)
    subscription.get_message(timeout=PATIENCE)

    def round_trip() -> None:
        celery.send_task(CHANNEL, ignore_result=True)
        if not subscription.get_message(timeout=PATIENCE):
            raise TimeoutError("the empty task did not run")

    command = [sys.executable, "-m", __name__, redis_url]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as worker:
        try:
            round_trip()
            yield round_trip
        finally:
            worker.terminate()


if __name__ == "__main__":
    app, client = _celery(sys.argv[1]), redis.Redis.from_url(sys.argv[1])

    def say_so() -> None:
        client.publish(CHANNEL, "")

    app.task(say_so, name=CHANNEL)
    warnings.simplefilter("ignore")
    app.worker_main(["worker", "--concurrency=2", "--without-mingle", "--without-gossip"])
