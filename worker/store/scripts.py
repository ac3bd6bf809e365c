"""Run the Lua scripts in lua/. Each is one atomic step, and only they know the keys."""

import logging
from functools import cache
from importlib.resources import files
from typing import Any

import orjson
from redis.commands.core import Script

from worker import errors
from worker.connection.link import Link
from worker.settings import Settings

LIBRARIES = (  # Each uses only those before it.
    "keys",
    "records",
    "room",
    "blobs",
    "inputs",
    "streams",
    "messages",
    "turns",
    "transitions",
    "removal",
)
ACCEPTING = ("submit", "put_problem")  # A client is told that what these store is safe.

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
            return self._run(name, data, arguments)
        except errors.OlderFormat:
            self._migrate()
        return self._run(name, data, arguments)

    def close(self) -> None:
        self.link.close()

    def _migrate(self) -> None:
        """Whoever first meets older data does this. Several can, and any can take over."""
        log.warning("migrating the stored jobs to a newer format")
        step = {"migrating": True, "cursor": "0", "changed": False}
        while reply := self._run("migrate", (), step):
            step |= {"cursor": reply[0].decode(), "changed": bool(reply[1])}
        log.warning("the stored jobs are migrated")

    def _run(self, name: str, data: tuple[bytes, ...], arguments: dict[str, Any]) -> Any:
        given = {key: value for key, value in arguments.items() if value is not None}
        args = [orjson.dumps(self._policy | given), *data]
        reply, aside = self.link.call(
            lambda: self._script(name)(args=args), durable=name in ACCEPTING
        )
        effects = orjson.loads(aside)
        if refusal := effects.get("refusal"):
            raise getattr(errors, refusal["error"])(refusal["message"])
        for change in effects["changes"]:
            level = logging.ERROR if change["state"] == "set aside" else logging.INFO
            log.log(level, "job %s", change["state"], extra=change)
        return reply

    def _register(self, name: str) -> Script:
        flags, body = _source(name).split("\n", 1)
        libraries = "\n".join(_source(f"library/{each}") for each in LIBRARIES)
        return self.link.redis.register_script(
            f"{flags}\n{libraries}\nreturn run(function()\n{body}end)"
        )


def _source(name: str) -> str:
    return (files(__package__) / f"lua/{name}.lua").read_text("utf-8")
