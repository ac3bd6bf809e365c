"""kombu's Redis transport, made to connect as the store does, and to work on a full server.

It overrides private methods, so pyproject.toml bounds kombu's version.
"""

from typing import Any

from kombu.transport import TRANSPORT_ALIASES, redis

SCHEME = "innsat"


class _Channel(redis.Channel):  # type: ignore[misc]
    def _connparams(self, asynchronous: bool = False) -> dict[str, Any]:
        """kombu reads a URL in its own way, and gets the types of some TLS options wrong."""
        link = self.connection.client.transport_options["link"]
        self.connection_class = link.connection_class
        own = super()._connparams(asynchronous)
        kept = ("connection_class", "max_connections", "health_check_interval", "db")
        return {**{name: own[name] for name in kept}, **link.connection_options}

    def _queue_bind(self, *_: object) -> None:
        """Messages go straight to their queue, so nothing reads the table that this would write."""


class Transport(redis.Transport):  # type: ignore[misc]
    Channel = _Channel

    def _deliver(self, message: dict[str, Any], queue: str) -> None:
        """One that comes while the worker leaves is dropped in silence: `tidy` sends another."""
        if queue in self._callbacks:
            super()._deliver(message, queue)


TRANSPORT_ALIASES[SCHEME] = f"{__name__}:Transport"
