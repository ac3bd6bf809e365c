"""Read uploads in processes of their own, where none can hold the API's GIL or take its memory.

Each API key has its own turns, because no look at an upload tells how long it will take to read.
"""

import asyncio
import os
import socket
import traceback
from collections import defaultdict, deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from io import BytesIO
from typing import IO, Any, TypeVar

import psutil
from fastapi import Request

from app.intake.body import IN_MEMORY_BYTES, Body, Envelope, LargerThanItLooks, open_body, receive
from app.intake.forks import Forks
from solver.engines.exact.children.channel import GONE, Channel
from solver.errors import TooLarge
from worker import memory
from worker.errors import Unavailable
from worker.settings import Settings
from worker.store import Store

SMALL_PER_KEY = 4
LARGE_PER_KEY = 2
LARGE_AT_ONCE = LARGE_PER_KEY + 1  # So one key never has them all.
SMALL_BYTES = 2**28  # The memory in which a small upload is read, and that an idle reader may keep.
MAX_IDLE = 8
MAX_THREADS = 1000  # Each only waits for a reader.
OUT_OF_MEMORY = (
    "Reading the upload needs more memory than the {:,} bytes that it may have, or than the "
    "server has free. Send less, or raise INNSAT_MAX_JOB_MEMORY_BYTES."
)

T = TypeVar("T")
Read = Callable[[Store, str, Body], T]  # It is pickled, and so is what it returns or raises.


class Readers:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._forks = Forks(lambda: partial(_serve, Store(settings)))
        self._idle: deque[Channel] = deque()
        self._busy: set[Channel] = set()
        self._threads = ThreadPoolExecutor(MAX_THREADS, "reader")
        self._small = defaultdict[str, asyncio.Semaphore](lambda: asyncio.Semaphore(SMALL_PER_KEY))
        self._large = defaultdict[str, asyncio.Semaphore](lambda: asyncio.Semaphore(LARGE_PER_KEY))
        self._all_large = asyncio.Semaphore(LARGE_AT_ONCE)

    async def take_in(
        self, request: Request, owner: str, read: Read[T], *, large: bool = False
    ) -> T:
        """A small body can hold a large problem, or name one. Then it starts again as large."""
        in_thread = partial(asyncio.get_running_loop().run_in_executor, self._threads)
        async with receive(request, self._settings) as (envelope, file):
            ask = partial(self._ask, read, owner, envelope, file)
            if envelope.size <= IN_MEMORY_BYTES and not large:
                with suppress(LargerThanItLooks):
                    async with self._small[owner]:
                        return await in_thread(ask, True)
            async with self._large[owner], self._all_large:
                return await in_thread(ask, False)

    def close(self) -> None:
        for reader in list(self._busy):
            with suppress(OSError), socket.socket(fileno=os.dup(reader.end.fileno())) as end:
                end.shutdown(socket.SHUT_RDWR)
        self._threads.shutdown(cancel_futures=True)
        while self._idle:
            self._idle.pop().end.close()
        self._forks.close()

    def _ask(
        self, read: Read[T], owner: str, envelope: Envelope, file: IO[bytes], small: bool
    ) -> T:
        file.seek(0)
        content = file.read() if envelope.size <= IN_MEMORY_BYTES else None
        task = read, owner, envelope, content, small
        reader, is_kept = self._take(), False
        self._busy.add(reader)
        try:
            reader.send({"task": task}, b"", [file.fileno()] if content is None else [])
            reply = reader.receive()
            is_kept = not reply.fields["bloated"] and len(self._idle) < MAX_IDLE
        except GONE:
            raise Unavailable("The process that read the upload was killed. Try again.") from None
        finally:
            self._busy.remove(reader)
            if is_kept:
                self._idle.append(reader)
            else:
                reader.end.close()
        outcome: T | Exception = reply.fields["outcome"]
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _take(self) -> Channel:
        """The one that was used last, which knows the names of the latest problems."""
        with suppress(IndexError):
            while (reader := self._idle.pop()).end.poll():  # It has ended.
                reader.end.close()
            return reader
        return self._forks.fork()


def _serve(store: Store, api: Channel) -> None:
    process = psutil.Process()
    most, at_first = memory.job_limit(store.settings), process.memory_info().rss
    while True:
        memory.confine(min(most, SMALL_BYTES))  # Now, so that no small upload waits for it.
        request = api.receive()
        outcome = _read(store, most, request.descriptors, *request.fields["task"])
        is_bloated = process.memory_info().rss > at_first + SMALL_BYTES
        api.send({"outcome": outcome, "bloated": is_bloated})


def _read(
    store: Store,
    max_bytes: int,
    descriptors: list[int],
    read: Read[Any],
    owner: str,
    envelope: Envelope,
    content: bytes | None,
    small: bool,
) -> Any:
    if not small:
        memory.confine(max_bytes)
    try:
        with (
            os.fdopen(descriptors[0], "rb") if content is None else BytesIO(content) as file,
            open_body(envelope, file, store.settings, must_be_small=small) as body,
        ):
            return read(store, owner, body)
    except Exception as error:
        if memory.ran_out(error):
            return LargerThanItLooks() if small else TooLarge(OUT_OF_MEMORY.format(max_bytes))
        error.add_note(traceback.format_exc())  # For the log: a pickle has no traceback.
        return error.with_traceback(None)
