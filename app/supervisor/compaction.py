"""Give the disk back after deletions, by having the embedded store rewrite its journal."""

import time
from contextlib import suppress

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

LOOK_SECONDS = 1
MIN_WASTE = 2**20
# A rewrite slows the syncs that run beside it, so a busy store puts it off until this much.
MAX_WASTE = 2**28
QUIET_BYTES = 2**16  # The journal of a store that is not busy grows by less between two looks.


class Compaction:
    def __init__(self, url: str) -> None:
        self._url = url
        self._due = 0.0
        self._last_size = 0

    def look(self) -> None:
        """Start a rewrite if most of the journal is waste. The server does it in the background."""
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + LOOK_SECONDS
        client = redis.Redis.from_url(self._url, socket_timeout=1, retry=Retry(NoBackoff(), 0))
        with suppress(redis.RedisError), client:
            info = client.info("persistence", "memory")
            size, live = info.get("aof_current_size", 0), info["used_memory_dataset"]
            is_quiet, self._last_size = size - self._last_size < QUIET_BYTES, size
            allowed = max(live, MIN_WASTE if is_quiet else MAX_WASTE)
            if size - live > allowed and info["aof_last_bgrewrite_status"] == "ok":
                client.bgrewriteaof()
