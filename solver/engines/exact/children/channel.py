"""Messages between a process and its child, over a Unix socket."""

import json
import os
import select
import socket
import struct
import sys
import threading
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

SIZES = struct.Struct("=QQ")  # Of the fields' JSON and of the payload.
MAX_DESCRIPTORS = 4
JOINED_BYTES = 2**16  # A payload up to this size is copied, to be sent in one call.
CAN_BE_STOPPED = sys.platform == "linux"  # Elsewhere, a stopped child might outlive its owner.


class Message(NamedTuple):
    fields: dict[str, Any]
    payload: bytearray
    descriptors: list[int]  # Open files, which the receiver must close.


class Channel:
    def __init__(self, end: socket.socket) -> None:
        self.socket = end

    def send(
        self, fields: dict[str, Any], payload: bytes = b"", descriptors: Sequence[int] = ()
    ) -> None:
        text = json.dumps(fields).encode()
        head = SIZES.pack(len(text), len(payload)) + text
        if descriptors:
            head = head[socket.send_fds(self.socket, [head], descriptors) :]
        for part in [head + payload] if len(payload) <= JOINED_BYTES else [head, payload]:
            if part:
                self.socket.sendall(part)

    def receive(self) -> Message:
        """Raises EOFError once the other process has gone."""
        head, descriptors, _, _ = socket.recv_fds(self.socket, SIZES.size, MAX_DESCRIPTORS)
        text_size, payload_size = SIZES.unpack(head + self._read(SIZES.size - len(head)))
        return Message(json.loads(self._read(text_size)), self._read(payload_size), descriptors)

    def _read(self, size: int) -> bytearray:
        data = bytearray(size)
        rest = memoryview(data)
        while rest:
            if not (received := self.socket.recv_into(rest)):
                raise EOFError
            rest = rest[received:]
        return data


def end_with_parent(channel: Channel) -> None:
    """Exit as soon as the other process has gone. A search with no limit must not outlive it."""
    _watch(channel.socket)


@cache  # Each copy of a child has a socket of its own, and needs one thread to watch it.
def _watch(end: socket.socket) -> None:
    def wait() -> None:
        hang_up = select.poll()
        hang_up.register(end, select.POLLHUP)
        hang_up.poll()
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
