"""Messages between a process and its child, over a Unix socket."""

import os
import select
import sys
import threading
from collections.abc import Sequence
from functools import cache
from multiprocessing.connection import Connection
from multiprocessing.reduction import recv_handle, send_handle
from typing import Any, NamedTuple

CAN_BE_STOPPED = sys.platform == "linux"  # Elsewhere, a stopped child might outlive its owner.
GONE = (EOFError, OSError)  # What a channel raises once the other process has gone.


class Message(NamedTuple):
    fields: dict[str, Any]
    payload: bytearray
    descriptors: list[int]  # Open files, which the receiver must close.


class Channel:
    def __init__(self, end: Connection) -> None:
        self.end = end

    def send(
        self, fields: dict[str, Any], payload: bytes = b"", descriptors: Sequence[int] = ()
    ) -> None:
        self.end.send((fields, payload, len(descriptors)))
        for descriptor in descriptors:
            send_handle(self.end, descriptor, None)
            os.set_blocking(self.end.fileno(), True)  # A default socket timeout has just undone it.

    def receive(self) -> Message:
        fields, payload, count = self.end.recv()
        return Message(fields, bytearray(payload), [recv_handle(self.end) for _ in range(count)])


def end_with_parent(channel: Channel) -> None:
    """Exit as soon as the other process has gone. A search with no limit must not outlive it."""
    _watch(channel.end)


@cache  # Each copy of a child has a socket of its own, and needs one thread to watch it.
def _watch(end: Connection) -> None:
    def wait() -> None:
        hang_up = select.poll()
        hang_up.register(end, select.POLLHUP)
        hang_up.poll()
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
