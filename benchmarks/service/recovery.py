"""How soon the service is at work, at first and after a fault."""

import json
from collections.abc import Iterator
from tempfile import TemporaryDirectory

import psutil

from benchmarks.made_models import knapsack
from benchmarks.service.rig import Client, Row, Service, hopeless, ms, seconds_of, serving, uf20


def start() -> Iterator[Row]:
    """From the command to its "ready" line. An earlier start has filled the kernel cache."""
    formula = uf20()[0]
    with serving():
        pass
    with serving() as service:
        yield Row("start-up", ms(service.start_seconds), "at most 8 s")
        yield Row("the first job after it", ms(seconds_of(Client(service.port).solve, formula)))


def first_start() -> Iterator[Row]:
    """As `start`, with an empty kernel cache. A small model is sent as soon as it is ready."""
    model = json.dumps(knapsack(10, dimensions=3, seed=1)).encode()
    with TemporaryDirectory() as empty, serving(cache_dir=empty) as service:
        yield Row("a first start-up", ms(service.start_seconds), "at most 60 s")
        seconds = seconds_of(Client(service.port).solve, model)
        yield Row("the first model after it", ms(seconds), "at most 3 s")


def recovery() -> Iterator[Row]:
    """One long job, with the default lease, whose worker is stopped in three ways."""
    with serving() as service:
        client = Client(service.port)
        job = client.post("/v1/jobs?algorithm=walk&time_limit=600", hopeless())["id"]

        def until(state: str, attempts: int) -> str:
            def reached(job: dict[str, object]) -> bool:
                return (job["state"], job["attempts"]) == (state, attempts)

            return ms(seconds_of(client.until, job, reached))

        until("running", 1)
        _worker(service).terminate()
        yield Row("from SIGTERM to the job's being handed back", until("queued", 0), "at most 5 s")
        until("running", 1)
        for process in _worker(service).children():
            process.kill()
        yield Row(
            "from kill -9 of the pool to the next attempt", until("running", 2), "at most 30 s"
        )
        _worker(service).kill()
        yield Row("from kill -9 of the worker to the next", until("running", 3), "at most 30 s")


def _worker(service: Service) -> psutil.Process:
    return next(child for child in service.process.children() if "worker" in child.cmdline())
