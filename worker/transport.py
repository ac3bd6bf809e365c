"""kombu's Redis transport, made to connect as the store does, and to work on a full server.

It overrides private methods, so pyproject.toml bounds kombu's version.
"""

from typing import Any

from kombu.transport import TRANSPORT_ALIASES, redis
from kombu.utils.json import dumps

SCHEME = "innsat"
PUSH = "#!lua flags=allow-oom\nreturn redis.call('LPUSH', KEYS[1], ARGV[1])"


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

    def _put(self, queue: str, message: dict[str, Any], **options: Any) -> None:
        if batch := options.get("_publish_batch"):
            lane = self._q_for_pri(queue, self._get_message_priority(message))
            batch.add("eval", PUSH, 1, lane, dumps(message))
        else:
            super()._put(queue, message, **options)


class Transport(redis.Transport):  # type: ignore[misc]
    Channel = _Channel


TRANSPORT_ALIASES[SCHEME] = f"{__name__}:Transport"
