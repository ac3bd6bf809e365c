"""What can be asked of the service, each written once as a plan."""

import math
import os
import time
import uuid
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, ClassVar, Literal, Self, TypeVar
from urllib.parse import quote

import httpx

from innsat_client import from_dimod
from innsat_client.bodies import AnyProblem, File, batch_body, is_cpmpy, problem_body
from innsat_client.errors import JobFailed
from innsat_client.models import Batch, Job, Json, Neurons, Problem, Result, State, Usage
from innsat_client.plans import Plan, exchange

ROWS_POLL_SECONDS = 0.2
CONNECT_SECONDS = 10
SOLUTIONS_AT_ONCE = 100_000

Task = TypeVar("Task", Job, Batch)
Listed = TypeVar("Listed", Job, Batch, Problem)


@dataclass
class Cursor:
    """A place in one of the lists that a job writes as it runs."""

    job: Job | str
    route: str
    key: str = "rows"  # Of the list in a page.
    query: Json = field(default_factory=dict)
    at: str | None = None
    ended: bool = False
    page: Json = field(default_factory=dict)  # The latest.

    @classmethod
    def of_solutions(cls, job: Job | Result | str, names: bool = False) -> Self:
        query = {"limit": SOLUTIONS_AT_ONCE, "names": names}
        return cls(job.job_id if isinstance(job, Result) else job, "solutions", "solutions", query)


class Operations:
    _open: ClassVar[type[httpx.Client] | type[httpx.AsyncClient]]

    def __init__(
        self,
        url: str = "http://localhost:8000",
        *,
        api_key: str | None = None,
        retries: int = 10,
        timeout: float = 300,
        poll_seconds: float = 20,
    ) -> None:
        self._retries = retries
        self._poll_seconds = poll_seconds
        self._http = self._open(
            base_url=url if "://" in url else f"http://{url}",
            # A key from a file ends in a newline, which httpx refuses by quoting the header.
            headers={"Authorization": f"Bearer {api_key}".strip()} if api_key else None,
            timeout=httpx.Timeout(timeout + poll_seconds, connect=CONNECT_SECONDS),
            limits=httpx.Limits(max_connections=None),  # Each long poll holds one.
        )

    def _solve(self, /, problem: AnyProblem | None = None, **parameters: Any) -> Plan[Result]:
        """Submit a problem and wait for its result. Raises JobFailed if it ends without one.

        With `after`, which takes a job, a result or an id, the problem may be left out.
        """
        job = yield from self._submit(problem, **{"wait": self._poll_seconds, **parameters})
        if not job.finished:
            job = yield from self._wait(job)
        if job.result is None:
            raise JobFailed(job.error or f"The job was {job.state} before it had a result.", job)
        result = job.result
        if job.parameters.get("neurons"):
            result = replace(result, neurons=(yield from self._neurons(job)))
        if result.count is not None:
            result = replace(result, **(yield from self._listed(job)))
        if is_cpmpy(problem):
            from innsat_client import from_cpmpy

            return from_cpmpy.set_values(problem, result)
        return from_dimod.relabel(problem, result) if from_dimod.is_bqm(problem) else result

    def _listed(self, job: Job | Result | str, *, names: bool = False) -> Plan[Json]:
        """Wait for a job's `solutions`, and return them with any `costs` and `occurrences`."""
        cursor = Cursor.of_solutions(job, names)
        listed: Json = {"solutions": []}
        while (yield from self._next_rows(cursor)):
            for key in cursor.page.keys() - {"next"}:
                listed.setdefault(key, []).extend(cursor.page[key])
        return listed

    def _submit(
        self,
        /,
        problem: AnyProblem | None = None,
        *,
        idempotency_key: str | None = None,
        **parameters: Any,
    ) -> Plan[Job]:
        """Queue a job. The same `idempotency_key` with the same request gives the same job."""
        with ExitStack() as cleanup:
            body = problem_body(problem, parameters, cleanup)
            return Job.from_json((yield from self._post("jobs", body, idempotency_key)))

    def _job(self, job: Job | str) -> Plan[Job]:
        """Fetch the job in its current state."""
        return Job.from_json((yield from self._call("GET", _path("jobs", job))))

    def _jobs(
        self,
        *,
        state: State | None = None,
        batch: Batch | str | None = None,
        name: str | None = None,
    ) -> Plan[list[Job]]:
        """List jobs, newest first, without their assignments. `name` is any part of a name."""
        query = {"state": state, "batch": getattr(batch, "id", batch), "name": name}
        return self._list(Job, "jobs", query)

    def _wait(self, job: Job | str, *, timeout: float | None = None) -> Plan[Job]:
        """Wait for the job to end, and return it.

        Raises TimeoutError after `timeout` seconds. The job then keeps running.
        """
        return self._poll(Job, _path("jobs", job), timeout)

    def _cancel(self, job: Job | str) -> Plan[Job]:
        """Stop the job. The best that it has found is kept as its result."""
        cancelled = Job.from_json((yield from self._call("POST", f"{_path('jobs', job)}/cancel")))
        return cancelled if cancelled.finished else (yield from self._wait(job))

    def _delete(self, job: Job | str) -> Plan[None]:
        """Stop the job and remove it."""
        yield from self._call("DELETE", _path("jobs", job))

    def _next_rows(self, cursor: Cursor) -> Plan[list[Any]]:
        """Wait for more rows and return them. An empty list means that no more will come."""
        path = _path("jobs", cursor.job)
        while not cursor.ended:
            page = cursor.page = yield from self._call(
                "GET", f"{path}/{cursor.route}", {**cursor.query, "cursor": cursor.at}
            )
            cursor.at, cursor.ended = page["next"], page["next"] is None
            if page[cursor.key] or cursor.ended:
                return list(page[cursor.key])
            yield from self._call("GET", path, {"wait": ROWS_POLL_SECONDS, "assignment": False})
        return []

    def _neurons(self, job: Job | str) -> Plan[Neurons]:
        """Wait for a job with `neurons=N` to end, and return the values that it recorded."""
        cursor, rows = Cursor(job, "neurons"), []
        while page := (yield from self._next_rows(cursor)):
            rows += page
        first = yield from self._call("GET", f"{_path('jobs', job)}/neurons", {"limit": 1})
        columns = ([row[key] for row in rows] for key in ("sweep", "temperature", "values"))
        return Neurons(first["variables"], *columns)

    def _store(
        self,
        problem: AnyProblem,
        *,
        kind: str | None = None,
        strict: bool = False,
        lenient: bool = False,
        add: Json | None = None,
        drop: Iterable[int | str] | None = None,
        data: Json | None = None,
    ) -> Plan[Problem]:
        """Upload a problem once. Pass the returned Problem to `solve` as often as you like.

        With `add`, `drop` or `data`, this stores a changed copy.
        """
        with ExitStack() as cleanup:
            options: Json = {"kind": kind, "strict": strict, "lenient": lenient or None}
            options |= {"add": add, "drop": drop, "data": data}
            body = problem_body(problem, options, cleanup)
            return Problem.from_json((yield from self._call("POST", "problems", **body)))

    def _problems(self) -> Plan[list[Problem]]:
        """List problems, newest first. This includes those that were sent with a job."""
        return self._list(Problem, "problems")

    def _delete_problem(self, problem: Problem | str) -> Plan[None]:
        """Remove the problem. If a job still refers to it, it stays until that job is removed."""
        yield from self._call("DELETE", _path("problems", problem))

    def _usage(self) -> Plan[Usage]:
        """Fetch how much this API key has stored and queued, and its limits."""
        return Usage.from_json((yield from self._call("GET", "usage")))

    def _submit_batch(
        self,
        /,
        files: File | Iterable[File],
        *,
        idempotency_key: str | None = None,
        **parameters: Any,
    ) -> Plan[Batch]:
        """Queue a job for each file of an archive, a folder or a list, with each `algorithm`."""
        with ExitStack() as cleanup:
            body = batch_body(files, parameters, cleanup)
            return Batch.from_json((yield from self._post("batches", body, idempotency_key)))

    def _batch(self, batch: Batch | str) -> Plan[Batch]:
        """Fetch the batch in its current state."""
        return Batch.from_json((yield from self._call("GET", _path("batches", batch))))

    def _batches(self, *, name: str | None = None) -> Plan[list[Batch]]:
        """List batches, newest first, without their `jobs` and `refused`."""
        return self._list(Batch, "batches", {"name": name})

    def _wait_batch(self, batch: Batch | str, *, timeout: float | None = None) -> Plan[Batch]:
        """Wait for all the batch's jobs to end. Raises TimeoutError after `timeout` seconds."""
        return self._poll(Batch, _path("batches", batch), timeout)

    def _cancel_batch(self, batch: Batch | str) -> Plan[Batch]:
        """Cancel every job of the batch that has not ended."""
        yield from self._call("POST", f"{_path('batches', batch)}/cancel")
        return (yield from self._wait_batch(batch))

    def _delete_batch(self, batch: Batch | str) -> Plan[None]:
        """Stop every job of the batch, and remove them with it."""
        yield from self._call("DELETE", _path("batches", batch))

    def _save_proof(
        self,
        job: Job | Result | str,
        path: str | os.PathLike[str],
        format: Literal["lrat", "drat"] | None = None,
    ) -> Plan[Path]:
        """Write the proof of a job with `proof=True`: LRAT, or DRAT if the path ends in `.drat`."""
        format = format or ("drat" if Path(path).suffix.lower() == ".drat" else "lrat")
        route = _path("jobs", job.job_id if isinstance(job, Result) else job)
        return self._save(f"{route}/proof?format={quote(format)}", path)

    def _save_batch_results(self, batch: Batch | str, path: str | os.PathLike[str]) -> Plan[Path]:
        """Write a CSV file with a row for each job."""
        return self._save(f"{_path('batches', batch)}?format=csv", path)

    def _save_batch_traces(self, batch: Batch | str, path: str | os.PathLike[str]) -> Plan[Path]:
        """Write a CSV file with the rows of every job's trace."""
        return self._save(f"{_path('batches', batch)}/traces", path)

    def _save(self, route: str, path: str | os.PathLike[str]) -> Plan[Path]:
        return exchange(self._http.build_request("GET", f"/v1/{route}"), self._retries, Path(path))

    def _list(
        self, model: type[Listed], name: str, query: Json | None = None
    ) -> Plan[list[Listed]]:
        found: list[Listed] = []
        cursor = None
        while True:
            page = yield from self._call("GET", name, {**(query or {}), "cursor": cursor})
            found += map(model.from_json, page[name])
            if (cursor := page["next"]) is None:
                return found

    def _poll(self, model: type[Task], path: str, timeout: float | None) -> Plan[Task]:
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        while True:
            wait = max(0, min(self._poll_seconds, deadline - time.monotonic()))
            task = model.from_json((yield from self._call("GET", path, {"wait": f"{wait:.3f}"})))
            if task.finished:
                return task
            if time.monotonic() >= deadline:
                raise TimeoutError(f"{path} has not ended after {timeout} s, and is still going.")

    def _post(self, path: str, body: Json, key: str | None) -> Plan[Any]:
        headers = {"Idempotency-Key": key or str(uuid.uuid4())}
        return self._call("POST", path, headers=headers, **body)

    def _call(self, method: str, path: str, query: Json | None = None, **more: Any) -> Plan[Any]:
        given = {name: value for name, value in (query or {}).items() if value is not None}
        request = self._http.build_request(method, f"/v1/{path}", params=given, **more)
        return exchange(request, self._retries)


def _path(collection: str, item: Job | Batch | Problem | str) -> str:
    return f"{collection}/{quote(item if isinstance(item, str) else item.id, safe='')}"
