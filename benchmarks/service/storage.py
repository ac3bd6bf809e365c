"""What jobs take of Redis's memory, of the disk and of the API's memory."""

import gzip
import secrets
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import psutil
import redis

from benchmarks.service.rig import Client, Row, Service, dimacs, satisfiable, serving, uf20
from solver.generate import uniform

KEY = "benchmark"
SETTLE_SECONDS = 3  # For the archiver, and for a rewrite of the journal.


def footprint() -> Iterator[Row]:
    """What Redis's memory rises by for each ended job, with its own problem and idempotency key."""
    large = [dimacs(uniform(100_000, 3.0, seed=seed)) for seed in range(20)]
    cases = {
        "uf20": (uf20()[:200], ""),
        "uf100, `inn`": (satisfiable(100, 430, 200), "algorithm=inn"),
        "uf50, with solutions": (satisfiable(50, 150, 200), "solutions=100&forced=true"),
        "100,000 variables": (large, "algorithm=walk&assignment=false"),
    }
    with serving(api_keys=KEY) as service, redis.Redis.from_url(service.redis_url) as server:
        client = Client(service.port, KEY)

        def run(formulas: list[bytes], query: str) -> None:
            for formula in formulas:
                client.headers["Idempotency-Key"] = secrets.token_hex(16)
                client.solve(formula, query)
            time.sleep(SETTLE_SECONDS)

        run([*satisfiable(50, 200, 200), dimacs(uniform(20_000, 3.0))], "")  # Loads every script.
        for name, (formulas, query) in cases.items():
            before = _used_memory(server)
            run(formulas, query)
            size = (_used_memory(server) - before) / len(formulas)
            yield Row(
                f"Redis's memory for an ended job ({name})", f"{size:,.0f} bytes", "under 3 kB"
            )

        full = _disk_bytes(service)
        while jobs := client.get("/v1/jobs?limit=1000")["jobs"]:
            for job in jobs:
                client.ask("DELETE", f"/v1/jobs/{job['id']}")
                client.hear()
        time.sleep(SETTLE_SECONDS)
        measured = f"{full / 1e6:.1f} MB, {_disk_bytes(service) / 1e6:.2f} MB"
        yield Row("the data folder with those jobs, and once they are deleted", measured)


def _used_memory(server: redis.Redis) -> int:
    info = server.info("memory")
    return int(info["used_memory"] - info["mem_clients_normal"] - info["mem_aof_buffer"])


def _disk_bytes(service: Service) -> int:
    files = (path for path in service.folder.rglob("*") if path.is_file() and path.name != "log")
    return sum(path.stat().st_size for path in files)


def transfers() -> Iterator[Row]:
    """The most that the API's resident memory rises by, looked at every 10 ms."""
    with serving() as service:
        client = Client(service.port)
        api = next(each for each in service.process.children() if "api" in each.cmdline())
        clause = b"1 -2 3 0\n"
        packed = gzip.compress(b"p cnf 3 10000000\n" + clause * 10_000_000)
        with ThreadPoolExecutor(6) as pool:
            before = peak = api.memory_info().rss
            sent = [
                pool.submit(Client(service.port).post, "/v1/problems", packed) for _ in range(6)
            ]
            while not all(each.done() for each in sent):
                peak = max(peak, _resident(api))
            for each in sent:
                each.result()
        what = f"six gzips of {len(packed) / 1e3:.0f} kB at once, each 90 MB unpacked"
        yield Row(f"API memory for {what}", f"{(peak - before) / 1e6:.0f} MB")

        text = dimacs(uniform(4_600_000, 4.2, seed=1))
        problem = client.post("/v1/problems", text)["id"]
        before = api.memory_info().rss
        stalled = [HTTPConnection("127.0.0.1", service.port) for _ in range(4)]
        for connection in stalled:
            connection.request("GET", f"/v1/problems/{problem}/dimacs")
        peak = max(_resident(api) for _ in range(500))
        for connection in stalled:
            connection.close()
        what = f"four stalled downloads of a {len(text) / 1e6:.0f} MB problem"
        yield Row(f"API memory for {what}", f"{(peak - before) / 1e6:.0f} MB")


def _resident(process: psutil.Process) -> int:
    time.sleep(0.01)
    return process.memory_info().rss
