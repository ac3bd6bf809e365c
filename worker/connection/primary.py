"""The server that a store's connections go to. After a failover they all move together."""

import threading
from typing import Protocol
from weakref import WeakSet

from worker.connection.sentinels import Sentinels
from worker.connection.url import Address, RedisUrl


class Connection(Protocol):
    def cut(self) -> None: ...


class Primary:
    def __init__(self, url: RedisUrl) -> None:
        self._sentinels = Sentinels(url) if url.sentinels else None
        self._address: Address | None = None
        self._lock = threading.Lock()
        self._open: WeakSet[Connection] = WeakSet()
        self.has_answered = False
        self.generation = 0  # Goes up whenever it may have become another server.

    def address(self, *, fresh: bool = False) -> Address | None:
        """Where the sentinels say it is, if there are any. A change cuts every connection."""
        if not self._sentinels:
            return None
        address = self._sentinels.primary(fresh)
        with self._lock:
            if address != self._address:
                if self._address:
                    self._cut_all()
                self._address = address
        return address

    def opened(self, connection: Connection) -> None:
        with self._lock:
            self.has_answered = True
            self._open.add(connection)

    def reconnect(self, witness: Connection) -> None:
        """Cut every connection, unless that was done since `witness` was opened."""
        with self._lock:
            if witness in self._open:
                self._cut_all()

    def close(self) -> None:
        if self._sentinels:
            self._sentinels.close()

    def _cut_all(self) -> None:
        for connection in self._open:
            connection.cut()
        self._open.clear()
        self.generation += 1
