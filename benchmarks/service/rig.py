"""A running service, a lean client for it, and problems to give it."""

import json
import os
import re
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from http.client import HTTPConnection
from itertools import count, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import psutil

from app.supervisor.embedded import socket_path
from app.supervisor.watch import INNSAT
from solver import solve
from solver.formats import write
from solver.generate import uniform
from solver.problems import Problem


class Row(NamedTuple):
    what: str
    measured: str
    target: str = ""


class Client:
    """One kept-alive connection. httpx would add a millisecond of its own to each request."""

    def __init__(self, port: int, key: str | None = None) -> None:
        self.headers = {"Authorization": f"Bearer {key}"} if key else {}
        self._connection = HTTPConnection("127.0.0.1", port)

    def ask(self, method: str, path: str, body: bytes | None = None) -> None:
        self._connection.request(method, path, body, self.headers)

    def hear(self) -> Any:
        response = self._connection.getresponse()
        body = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{response.status}: {body.decode()}")
        return body and json.loads(body)

    def get(self, path: str) -> Any:
        self.ask("GET", path)
        return self.hear()

    def post(self, path: str, body: bytes = b"") -> Any:
        self.ask("POST", path, body)
        return self.hear()

    def solve(self, body: bytes, query: str = "") -> Any:
        job = self.post(f"/v1/jobs?wait=300&{query}", body)
        while job["state"] in ("queued", "running"):
            job = self.get(f"/v1/jobs/{job['id']}?wait=300")
        if job["state"] != "done":
            raise RuntimeError(f"a job did not end well: {job}")
        return job["result"]

    def until(self, job_id: str, condition: Callable[[Any], object]) -> None:
        while not condition(self.get(f"/v1/jobs/{job_id}?assignment=false")):
            time.sleep(0.01)


class Service(NamedTuple):
    port: int
    redis_url: str
    process: psutil.Process
    start_seconds: float
    folder: Path


@contextmanager
def serving(**settings: object) -> Iterator[Service]:
    variables = {f"INNSAT_{name.upper()}": str(value) for name, value in settings.items()}
    with TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        began = time.perf_counter()
        with subprocess.Popen(
            [*INNSAT, "serve", "--port=0", "--workers=2", f"--data-dir={folder}"],
            env=os.environ | variables,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
        ) as process:
            try:
                lines = (re.search(r"ready at \S+:(\d+)", line) for line in process.stdout or ())
                port = int(next(filter(None, lines))[1])
                url = f"unix://{socket_path(Path(folder).resolve())}"
                seconds = time.perf_counter() - began
                yield Service(port, url, psutil.Process(process.pid), seconds, Path(folder))
            finally:
                process.terminate()


def dimacs(problem: Problem) -> bytes:
    return b"".join(write.dimacs(problem))


@cache
def satisfiable(variables: int, clauses: int, how_many: int) -> list[bytes]:
    """Random 3-SAT formulas that a local search solves, as in SATLIB's uf sets."""
    formulas = (uniform(variables, clauses / variables, seed=seed) for seed in count())
    solved = (each for each in formulas if not solve(each, algorithm="gsat", seed=1).unsatisfied)
    return [dimacs(each) for each in islice(solved, how_many)]


def uf20() -> list[bytes]:
    return satisfiable(20, 91, 300)


def uuf50() -> list[bytes]:
    formulas = (uniform(50, 218 / 50, seed=seed) for seed in count())
    refuted = (each for each in formulas if solve(each, seed=1).status == "UNSATISFIABLE")
    return [dimacs(each) for each in islice(refuted, 300)]


def hopeless(variables: int = 2000) -> bytes:
    """Unsatisfiable almost surely, and far too large for a proof."""
    return dimacs(uniform(variables, 5.0, seed=1))


def seconds_of(action: Callable[..., object], *arguments: object) -> float:
    began = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - began


def ms(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 1 else f"{seconds:.1f} s"
