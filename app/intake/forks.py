"""Copies of the API's process, made without the threads and the sockets that it later has."""

import gc
import os
import signal
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn

from solver.engines.exact.children.channel import Channel, end_with_parent


class Forks:
    """An idle copy is made at once, and the others are forked from it.

    `prepare` runs in that first copy. It returns what each of the others runs on its channel.
    """

    def __init__(self, prepare: Callable[[], Callable[[Channel], None]]) -> None:
        self._prepare = prepare
        self._lock = threading.Lock()
        self._start()

    def fork(self) -> Channel:
        """The copy ends as soon as this channel is closed."""
        ours, theirs = Pipe()
        with theirs, self._lock:
            if self._channel.end.poll():  # A dead process's socket can be read.
                self.close()
                self._start()
            self._channel.send({}, b"", [theirs.fileno()])
        return Channel(ours)

    def close(self) -> None:
        self._channel.end.close()
        with suppress(ChildProcessError):
            os.waitpid(self._pid, 0)

    def _start(self) -> None:
        ours, theirs = Pipe()
        self._channel, self._pid = Channel(ours), os.fork()
        if not self._pid:
            _and_exit(self._fork_on_request, Channel(theirs))
        theirs.close()

    def _fork_on_request(self, requests: Channel) -> None:
        gc.freeze()  # Or an inherited socket, once collected, would close a number that is reused.
        signal.set_wakeup_fd(-1)
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGCHLD:
            signal.signal(number, signal.SIG_IGN)
        os.closerange(3, requests.end.fileno())
        os.closerange(requests.end.fileno() + 1, os.sysconf("SC_OPEN_MAX"))
        serve = self._prepare()
        while True:
            [descriptor] = requests.receive().descriptors
            if not os.fork():
                requests.end.close()
                channel = Channel(Connection(descriptor))
                end_with_parent(channel)
                _and_exit(serve, channel)
            os.close(descriptor)


def _and_exit(serve: Callable[[Channel], None], channel: Channel) -> NoReturn:
    """A copy must never return into the server that it was forked from."""
    try:
        with suppress(EOFError, ConnectionError):
            serve(channel)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(0)
