"""The two clients. They differ only in how they carry out a plan."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Coroutine, Iterator
from contextlib import aclosing, closing
from functools import wraps
from typing import Any, Concatenate, ParamSpec, Self, TypeVar, cast

import httpx

from innsat_client.models import Job, Result, Solution, TraceRow
from innsat_client.operations import Cursor, Operations
from innsat_client.plans import Download, Outcome, Pause, Plan, Step, is_file

P = ParamSpec("P")
T = TypeVar("T")


def _blocking(
    operation: Callable[Concatenate[Operations, P], Plan[T]],
) -> Callable[Concatenate["Client", P], T]:
    @wraps(operation)
    def method(self: "Client", /, *args: P.args, **kwargs: P.kwargs) -> T:
        with closing(operation(self, *args, **kwargs)) as plan:
            outcome = None
            try:
                while True:
                    outcome = self._perform(plan.send(outcome))
            except StopIteration as end:
                return cast(T, end.value)

    return method


def _awaitable(
    operation: Callable[Concatenate[Operations, P], Plan[T]],
) -> Callable[Concatenate["AsyncClient", P], Coroutine[Any, Any, T]]:
    @wraps(operation)
    async def method(self: "AsyncClient", /, *args: P.args, **kwargs: P.kwargs) -> T:
        with closing(operation(self, *args, **kwargs)) as plan:
            outcome = None
            try:
                while True:
                    outcome = await self._perform(plan.send(outcome))
            except StopIteration as end:
                return cast(T, end.value)

    return method


class Client(Operations):
    """A blocking client for an innsat service. It can be shared between threads.

    For example: `Client(url).solve("f.cnf", algorithm="inn")`.
    """

    _open = httpx.Client
    _http: httpx.Client

    solve = _blocking(Operations._solve)
    submit = _blocking(Operations._submit)
    job = _blocking(Operations._job)
    jobs = _blocking(Operations._jobs)
    wait = _blocking(Operations._wait)
    cancel = _blocking(Operations._cancel)
    delete = _blocking(Operations._delete)
    listed = _blocking(Operations._listed)
    neurons = _blocking(Operations._neurons)
    store = _blocking(Operations._store)
    problems = _blocking(Operations._problems)
    delete_problem = _blocking(Operations._delete_problem)
    usage = _blocking(Operations._usage)
    submit_batch = _blocking(Operations._submit_batch)
    batch = _blocking(Operations._batch)
    batches = _blocking(Operations._batches)
    wait_batch = _blocking(Operations._wait_batch)
    cancel_batch = _blocking(Operations._cancel_batch)
    delete_batch = _blocking(Operations._delete_batch)
    save_proof = _blocking(Operations._save_proof)
    save_batch_results = _blocking(Operations._save_batch_results)
    save_batch_traces = _blocking(Operations._save_batch_traces)
    _rows = _blocking(Operations._next_rows)

    def trace(self, job: Job | str) -> Iterator[TraceRow]:
        """Yield the rows of the job's trace as they are recorded, until the job has ended."""
        return self._follow(Cursor(job, "trace"))

    def solutions(self, job: Job | Result | str, *, names: bool = False) -> Iterator[Solution]:
        """Yield the solutions of a job with `solutions` or `samples` as they are found."""
        return self._follow(Cursor.of_solutions(job, names))

    def _follow(self, cursor: Cursor) -> Iterator[Any]:
        while rows := self._rows(cursor):
            yield from rows

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        """Close the connections of a client that was used without `with`."""
        if hasattr(self, "_http"):
            self.close()

    def _perform(self, step: Step) -> Outcome:
        if isinstance(step, Pause):
            time.sleep(step.seconds)
            return None
        try:
            return self._download(step) if isinstance(step, Download) else self._http.send(step)
        except httpx.RequestError as error:
            return error

    def _download(self, download: Download) -> httpx.Response:
        with closing(self._http.send(download.request, stream=True)) as response:
            if is_file(response):
                with download.file() as file:
                    file.writelines(response.iter_bytes())
            else:
                response.read()
        return response


class AsyncClient(Operations):
    """`Client` for asyncio: the same methods, to be awaited."""

    _open = httpx.AsyncClient
    _http: httpx.AsyncClient

    solve = _awaitable(Operations._solve)
    submit = _awaitable(Operations._submit)
    job = _awaitable(Operations._job)
    jobs = _awaitable(Operations._jobs)
    wait = _awaitable(Operations._wait)
    cancel = _awaitable(Operations._cancel)
    delete = _awaitable(Operations._delete)
    listed = _awaitable(Operations._listed)
    neurons = _awaitable(Operations._neurons)
    store = _awaitable(Operations._store)
    problems = _awaitable(Operations._problems)
    delete_problem = _awaitable(Operations._delete_problem)
    usage = _awaitable(Operations._usage)
    submit_batch = _awaitable(Operations._submit_batch)
    batch = _awaitable(Operations._batch)
    batches = _awaitable(Operations._batches)
    wait_batch = _awaitable(Operations._wait_batch)
    cancel_batch = _awaitable(Operations._cancel_batch)
    delete_batch = _awaitable(Operations._delete_batch)
    save_proof = _awaitable(Operations._save_proof)
    save_batch_results = _awaitable(Operations._save_batch_results)
    save_batch_traces = _awaitable(Operations._save_batch_traces)
    _rows = _awaitable(Operations._next_rows)

    async def trace(self, job: Job | str) -> AsyncIterator[TraceRow]:
        """Yield the rows of the job's trace as they are recorded, until the job has ended."""
        async for row in self._follow(Cursor(job, "trace")):
            yield row

    async def solutions(
        self, job: Job | Result | str, *, names: bool = False
    ) -> AsyncIterator[Solution]:
        """Yield the solutions of a job with `solutions` or `samples` as they are found."""
        async for solution in self._follow(Cursor.of_solutions(job, names)):
            yield solution

    async def _follow(self, cursor: Cursor) -> AsyncIterator[Any]:
        while rows := await self._rows(cursor):
            for row in rows:
                yield row

    async def aclose(self) -> None:
        await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    async def _perform(self, step: Step) -> Outcome:
        if isinstance(step, Pause):
            await asyncio.sleep(step.seconds)
            return None
        try:
            if isinstance(step, Download):
                return await self._download(step)
            return await self._http.send(step)
        except httpx.RequestError as error:
            return error

    async def _download(self, download: Download) -> httpx.Response:
        async with aclosing(await self._http.send(download.request, stream=True)) as response:
            if is_file(response):
                with download.file() as file:
                    async for piece in response.aiter_bytes():
                        file.write(piece)
            else:
                await response.aread()
        return response
