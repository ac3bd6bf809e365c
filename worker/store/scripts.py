"""Run the Lua scripts in lua/. Each is one atomic step, and only they know the keys."""

import logging
from functools import cache, partial
from typing import Any

import orjson
from redis import ResponseError
from redis.commands.core import Script

from worker import errors
from worker.connection.link import Link
from worker.settings import Settings
from worker.store.migration import migrate
from worker.store.sources import Source

# A client is told that what these store or find is safe.
ACCEPTING = ("submit", "put_problem", "read_idempotency")
NAMED = b"\0named"  # Starts a list of names and values. See `named` in lua/library/keys.lua.

log = logging.getLogger("innsat")


class Scripts:
    def __init__(self, settings: Settings) -> None:
        if not settings.redis_url:
            raise ValueError("Set INNSAT_REDIS_URL, or run `innsat serve`, which has its own.")
        self.settings = settings
        self.link = Link(settings.redis_url)
        self._policy = {
            "retention": round(settings.retention_seconds * 1000),
            "lease": round(settings.lease_seconds * 1000),
            "max_attempts": settings.max_attempts,
        }
        limits = {
            "max_bytes": settings.max_store_bytes_per_key,
            "max_running": settings.max_running_per_key,
        }
        self._policy |= {name: limit for name, limit in limits.items() if limit}
        self._script = cache(self._register)

    def run(self, name: str, /, *data: bytes, **arguments: Any) -> Any:
        """Run lua/`name`.lua, and log the changes that it made."""
        try:
            return self._run(name, *data, **arguments)
        except errors.OlderFormat:
            migrate(partial(self._run, migrating=True))
        return self._run(name, *data, **arguments)

    def close(self) -> None:
        self.link.close()

    def _run(self, name: str, /, *data: bytes, **arguments: Any) -> Any:
        given = {key: value for key, value in arguments.items() if value is not None}
        args = [orjson.dumps(self._policy | given), *data]
        reply, aside = self.link.call(partial(self._call, name, args), durable=name in ACCEPTING)
        effects = orjson.loads(aside)
        if refusal := effects.get("refusal"):
            raise getattr(errors, refusal["error"])(refusal["message"])
        for change in effects["changes"]:
            level = logging.ERROR if change["state"] == "set aside" else logging.INFO
            log.log(level, "job %s", change["state"], extra=change)
        return _with_names(reply)

    def _register(self, name: str) -> Script:
        return self.link.redis.register_script(Source(name).text)

    def _call(self, name: str, args: list[bytes]) -> Any:
        try:
            return self._script(name)(args=args)
        except ResponseError as error:
            error.args = (Source(name).locate(str(error)),)
            raise


def _with_names(reply: Any) -> Any:
    if not isinstance(reply, list):
        return reply
    if reply[:1] != [NAMED]:
        return list(map(_with_names, reply))
    pairs = zip(reply[1::2], reply[2::2], strict=True)
    return {name.decode(): _with_names(value) for name, value in pairs}
