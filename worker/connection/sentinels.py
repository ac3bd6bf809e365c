"""Ask the sentinels where the primary is."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from worker.connection.causes import FAILING_OVER, Refused
from worker.connection.url import Address, RedisUrl

TRUSTED_SECONDS = 0.5
TIMEOUT_SECONDS = 1
PAUSE_SECONDS = 5  # Sentinels that are all silent must not slow every call down.


class Sentinels:
    def __init__(self, url: RedisUrl) -> None:
        tls = {name: value for name, value in url.options.items() if name.startswith("ssl_")}
        self._name = url.primary_name
        self._clients = deque(
            redis.Redis(
                host,
                port,
                ssl=url.scheme == "rediss",
                socket_timeout=TIMEOUT_SECONDS,
                socket_connect_timeout=TIMEOUT_SECONDS,
                retry=Retry(NoBackoff(), 0),
                **tls,
                **url.sentinel_login,
            )
            for host, port in url.sentinels
        )
        self._asking = threading.Lock()
        self._answer: Address | str = ""  # The primary, or why it is not known.
        self._trusted_until = 0.0
        self._paused_until = 0.0

    def primary(self, fresh: bool) -> Address:
        """The last address holds while no sentinel answers, so their loss stops nothing."""
        with self._asking:
            if time.monotonic() >= max(self._paused_until, 0 if fresh else self._trusted_until):
                self._refresh()
            if isinstance(self._answer, str):
                raise Refused(self._answer)
            return self._answer

    def close(self) -> None:
        for client in self._clients:
            client.close()

    def _refresh(self) -> None:
        fault = "No sentinel in INNSAT_REDIS_URL can be reached."
        for _ in range(len(self._clients)):
            try:
                self._answer, is_up = self._ask(self._clients[0])
            except redis.RedisError as error:
                fault = _cause_of(error) or fault
                self._clients.rotate(-1)
                continue
            if not is_up:  # This sentinel may be the one that is cut off.
                self._clients.rotate(-1)
            self._trusted_until = time.monotonic() + TRUSTED_SECONDS
            return
        if isinstance(self._answer, str):
            self._answer = fault
            self._trusted_until = time.monotonic() + TRUSTED_SECONDS
        else:
            self._paused_until = time.monotonic() + PAUSE_SECONDS

    def _ask(self, sentinel: redis.Redis) -> tuple[Address | str, bool]:
        """A promoted replica is given out at once, but is listed only when the failover ends."""
        run: Callable[..., Any] = sentinel.execute_command
        listed = run("SENTINEL MASTER", self._name)
        host, port = run("SENTINEL GET-MASTER-ADDR-BY-NAME", self._name)
        address = (host.decode() if isinstance(host, bytes) else host, int(port))
        if address != (listed["ip"], listed["port"]):
            return address, True
        if "failover_in_progress" in listed["flags"]:
            return FAILING_OVER, True  # The old primary may still take writes, and lose them.
        return address, not listed["is_sdown"]


def _cause_of(error: redis.RedisError) -> str | None:
    if isinstance(error, redis.AuthenticationError):
        return "The sentinels refused the login. Check sentinel_password in INNSAT_REDIS_URL."
    if isinstance(error, redis.exceptions.NoPermissionError):
        return "The sentinels' ACL must allow SENTINEL MASTER and GET-MASTER-ADDR-BY-NAME."
    if "No such master" in str(error):
        return "The sentinels know no primary by the name in INNSAT_REDIS_URL."
    if isinstance(error, redis.ResponseError):
        return "What answers at INNSAT_REDIS_URL is not a sentinel. Check the ports."
    if "SSL" in str(error):
        return "TLS to the sentinels failed. Check the ssl_ options in INNSAT_REDIS_URL."
    return None
