"""Figures for readiness and for metrics, and what each owner has."""

from dataclasses import dataclass
from itertools import accumulate

import orjson

from worker.model import Usage
from worker.store.scripts import Scripts


@dataclass(frozen=True)
class Histogram:
    buckets: list[tuple[float, int]]  # Upper bounds up to infinity, with cumulative counts.
    sum: float


@dataclass(frozen=True, kw_only=True)
class Figures:
    queue_depth: int
    oldest_queued_seconds: float
    stored: dict[tuple[str, str], int]  # Jobs now, by state and algorithm.
    ended: dict[tuple[str, str], int]  # Jobs ever, by end state and algorithm.
    queue_seconds: Histogram
    solve_seconds: Histogram
    workers: int
    slots: int
    retries: int


class Statistics:
    def __init__(self, scripts: Scripts) -> None:
        self._scripts = scripts

    def heartbeat(self, worker: str, slots: int, alive: bool = True) -> None:
        self._scripts.run("heartbeat", worker=worker, slots=slots, alive=alive)

    def workers(self) -> dict[str, int]:
        """The slots of each live worker. Raises Unavailable, so it also tests the broker."""
        return dict(self._scripts.run("read_workers"))

    def eviction_policy(self) -> str | None:
        """The server's `maxmemory-policy`, where it tells."""
        policy = self._scripts.run("read_eviction_policy")
        return policy.decode() if policy else None

    def usage(self, owner: str) -> Usage:
        return Usage(**self._scripts.run("read_usage", owner=owner))

    def read(self) -> Figures:
        figures = orjson.loads(self._scripts.run("read_statistics"))
        counters = {tuple(name.split(" ")): value for name, value in figures["counters"].items()}
        workers = self.workers()

        def jobs(group: str) -> dict[tuple[str, str], int]:
            return {(k[1], k[2]): count for k, count in counters.items() if k[0] == group}

        def histogram(name: str) -> Histogram:
            bounds = [*figures["bounds"], float("inf")]
            counts = accumulate(counters.get((name, str(i + 1)), 0) for i in range(len(bounds)))
            buckets = [(ms / 1000, count) for ms, count in zip(bounds, counts, strict=True)]
            return Histogram(buckets, counters.get((name, "sum"), 0) / 1000)

        return Figures(
            queue_depth=figures["queued"],
            oldest_queued_seconds=figures["oldest"] / 1000,
            stored=jobs("stored"),
            ended=jobs("ended"),
            queue_seconds=histogram("queue"),
            solve_seconds=histogram("solve"),
            workers=len(workers),
            slots=sum(workers.values()),
            retries=counters.get(("retries",), 0),
        )
