"""How the service bears many jobs and many clients."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import cycle, islice
from statistics import median

import redis

from app.supervisor.listener import allow_many_clients
from benchmarks.service.rig import (
    Client,
    Row,
    Service,
    hopeless,
    ms,
    satisfiable,
    seconds_of,
    serving,
    uf20,
)
from solver.algorithms import parse_parameters
from solver.problems import Formula
from worker.model import ANONYMOUS, NewJob
from worker.settings import Settings
from worker.store import Store

CLIENTS = 16


def _solve_many(service: Service, formulas: list[bytes], jobs: int, query: str = "") -> None:
    def one_client(number: int) -> None:
        client = Client(service.port)
        for formula in islice(cycle(formulas), number, jobs, CLIENTS):
            client.solve(formula, query)

    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(one_client, range(CLIENTS)))


def throughput() -> Iterator[Row]:
    """2,000 uf20 jobs from 16 clients, each of which uploads one and waits for its answer."""
    formulas = uf20()
    with serving() as service:
        seconds = seconds_of(_solve_many, service, formulas, 2000)
    yield Row("uf20 jobs a second", f"{2000 / seconds:.0f}", "at least 150")


def waiters() -> Iterator[Row]:
    """1,000 clients each submit a job and wait, behind a job that holds both slots until then."""
    with serving() as service:
        allow_many_clients()
        client = Client(service.port)
        blocker = client.post("/v1/jobs?algorithm=walk&shards=2", hopeless())["id"]
        crowd = [Client(service.port) for _ in range(1000)]
        for waiter, formula in zip(crowd, cycle(uf20())):
            waiter.ask("POST", "/v1/jobs?wait=300", formula)
        while len(client.get("/v1/jobs?state=queued&limit=1000")["jobs"]) < len(crowd):
            time.sleep(0.5)
        client.post(f"/v1/jobs/{blocker}/cancel")
        done = sum(waiter.hear()["state"] == "done" for waiter in crowd)
    yield Row("clients answered, of 1,000 waiting at once", f"{done:,}", "all")


def stored() -> Iterator[Row]:
    """Medians of 300 calls, in turn to a service with 1,000 ended jobs and to one with 100,000."""
    with serving() as small, serving() as large:
        jobs = _fill(small, 1000), _fill(large, 100_000)
        clients = Client(small.port), Client(large.port)
        for what, path in ("status", "/v1/jobs/{}"), ("list", "/v1/jobs?limit=50"):
            calls = [(each.get, path.format(job)) for each, job in zip(clients, jobs, strict=True)]
            pairs = [[seconds_of(*call) for call in calls] for _ in range(300)]
            few, many = map(median, zip(*pairs, strict=True))
            what = f"a {what} call with 100,000 jobs stored, over one with 1,000"
            yield Row(what, f"{many / few:.2f} ({ms(many)} over {ms(few)})", "about 1")


def _fill(service: Service, jobs: int) -> str:
    """Store ended jobs, nearly all of them cancelled. Returns the id of one."""
    with closing(Store(Settings(redis_url=service.redis_url))) as store:
        problem = store.problems.put(ANONYMOUS, Formula.of([[1]]))
        job = NewJob(problem=problem, parameters=parse_parameters("cnf", 1, {}))
        for _ in range(jobs // 1000):
            batch = store.batches.submit(ANONYMOUS, [job] * 1000)
            store.batches.cancel(ANONYMOUS, batch.id)
    return batch.jobs[0]


def memory() -> Iterator[Row]:
    """The resident memory of all processes together, over 20,000 uf20 jobs that are kept 2 s."""
    sizes = []
    with serving(retention_seconds=2) as service:
        for jobs in 4000, 8000, 8000:
            _solve_many(service, uf20(), jobs)
            processes = service.process.children(recursive=True)
            sizes.append(sum(process.memory_info().rss for process in processes))
    measured = ", ".join(f"{size / 2**20:.0f}" for size in sizes)
    yield Row("memory after 4,000, 12,000 and 20,000 jobs", f"{measured} MiB", "flat")


def cost() -> Iterator[Row]:
    """What Redis's own counters rise by, for each of 200 jobs with a problem of its own."""
    cases = {
        "uf20": (uf20()[:200], ""),
        "uf100, `inn`": (satisfiable(100, 430, 200), "algorithm=inn"),
    }
    with serving() as service, redis.Redis.from_url(service.redis_url) as server:
        _solve_many(service, [b"p cnf 1 1\n1 0\n"], 64)  # Opens the connections.
        for name, (formulas, query) in cases.items():
            before = _counters(server)
            _solve_many(service, formulas, len(formulas), query)
            commands, busy = (
                (after - start) / len(formulas)
                for start, after in zip(before, _counters(server), strict=True)
            )
            measured = f"{commands:.0f} commands, {ms(busy)} of CPU"
            yield Row(f"what one job costs Redis ({name})", measured)


def _counters(server: redis.Redis) -> tuple[float, float]:
    """Commands include those that scripts run."""
    info = server.info()
    return info["total_commands_processed"], info["used_cpu_sys"] + info["used_cpu_user"]
