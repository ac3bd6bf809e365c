"""All of a store's connections to its server, and the errors that calls on them raise."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import redis
import redis.asyncio
from redis.asyncio.retry import Retry as AsyncRetry
from redis.backoff import NoBackoff
from redis.retry import Retry

from worker.connection import causes
from worker.connection.connections import BY_SCHEME
from worker.connection.outages import Outages
from worker.connection.primary import Primary
from worker.connection.replicas import Replicas
from worker.connection.url import read_url
from worker.errors import Full, Unavailable

TIMEOUT_SECONDS = 5
ASYNC_BY_SCHEME = {
    "redis": redis.asyncio.Connection,
    "rediss": redis.asyncio.SSLConnection,
    "unix": redis.asyncio.UnixDomainSocketConnection,
}

T = TypeVar("T")


class Link:
    def __init__(self, redis_url: str) -> None:
        self._url = read_url(redis_url)
        self.primary = Primary(self._url)
        self._outages = Outages()
        self.connection_class = BY_SCHEME[self._url.scheme]
        timeouts = {"socket_timeout": TIMEOUT_SECONDS, "socket_connect_timeout": TIMEOUT_SECONDS}
        self.connection_options: dict[str, Any] = timeouts | self._url.options
        self.connection_options["primary"] = self.primary
        self.redis = redis.Redis.from_pool(
            redis.BlockingConnectionPool(  # type: ignore[no-untyped-call]
                connection_class=self.connection_class,
                retry=Retry(NoBackoff(), 0),  # A script may have run although its reply was lost.
                **{"timeout": TIMEOUT_SECONDS} | self._url.pool_options,
                **self.connection_options,
            )
        )
        self._replicas = Replicas(self.redis)

    def call(self, command: Callable[[], T], *, durable: bool = False) -> T:
        """Run one command or script of `redis`. Raises Unavailable, with the cause.

        What a `durable` one writes is to outlast a failover.
        """
        began = time.monotonic()
        try:
            written_to = self.primary.address()
            try:
                reply = command()
            except (redis.ReadOnlyError, redis.exceptions.MasterDownError):
                reply = command()  # It was refused whole, and now gets a new connection.
            if durable:
                self._replicas.await_copy()
                if self.primary.address(fresh=True) != written_to:
                    raise causes.Refused(causes.FAILING_OVER)
        except redis.RedisError as error:
            cause = causes.cause_of(error) or causes.AWAY
            if not isinstance(error, redis.ResponseError):
                self._outages.failed(began, cause, error.__cause__ or error)
            elif cause != causes.FULL:
                self._outages.refused(error)
            raise (Full if cause == causes.FULL else Unavailable)(cause) from error
        if self._outages.succeeded(began):
            self.primary.generation += 1
        return reply

    def subscriber(self) -> redis.asyncio.Redis:
        """A client for the event loop, good for one `generation` of the primary. This blocks."""
        options: dict[str, Any] = self._url.options | {"retry": AsyncRetry(NoBackoff(), 0)}
        if address := self.primary.address():
            options["host"], options["port"] = address
        connection_class = ASYNC_BY_SCHEME[self._url.scheme]
        return redis.asyncio.Redis.from_pool(
            redis.asyncio.ConnectionPool(connection_class=connection_class, **options)
        )

    def close(self) -> None:
        self.redis.close()
        self.primary.close()
