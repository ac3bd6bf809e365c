"""The pool of cubes that a job's shards share.

The store only keeps the events in order. Each shard applies them to a tree of its own, so the
rule that hands out cubes is the very one that threads use. A cube is leased with its shard: when
that lease ends, for whatever reason, the store adds a Leave.
"""

import time
from collections.abc import Sequence
from typing import Any

import orjson

from solver.run.cubes.pool import Pool
from solver.run.cubes.tree import Begin, Event, Leave, Report, Take, Tree
from worker.errors import Unavailable
from worker.model import Claim
from worker.store.scripts import Scripts

KINDS = {kind.__name__: kind for kind in (Begin, Take, Report, Leave)}
POLL_SECONDS = 0.05  # A shard that has nothing to say asks for news no more often.


class Cubes:
    def __init__(self, scripts: Scripts) -> None:
        self._scripts = scripts

    def pool(self, claim: Claim) -> Pool:
        return StorePool(self._scripts, claim)


class StorePool(Pool):
    def __init__(self, scripts: Scripts, claim: Claim) -> None:
        super().__init__()
        self._scripts, self._claim = scripts, claim
        self._known, self._last = 0, b""  # How many entries the tree has had, and the last of them.
        self._next_poll = 0.0

    def _exchange(self, events: Sequence[Event]) -> bool:
        if not events and time.monotonic() < self._next_poll:
            return True
        try:
            behind = self._post(events)
            while behind:
                behind = self._post(())
        except Unavailable:
            behind = None
        self._next_poll = time.monotonic() + POLL_SECONDS
        return behind is not None

    def _post(self, events: Sequence[Event]) -> int | None:
        """Returns how many entries are still to be read, or None once the lease is lost."""
        reply = self._scripts.run(
            "post_cubes",
            self._last,
            *(orjson.dumps([type(event).__name__, *event]) for event in events),
            id=self._claim.job.id,
            holder=self._claim.holder,
            known=self._known,
        )
        if not reply:
            return None
        first, entries = reply["first"], reply["entries"]
        if first != self._known:
            self._tree, self._last = Tree(), b""
        for entry in entries:
            kind, *fields = _as_tuples(orjson.loads(entry.partition(b" ")[2]))
            self._tree.apply(KINDS[kind](*fields))
            self._last = entry
        self._known = first + len(entries)
        return int(reply["total"] - self._known)


def _as_tuples(value: Any) -> Any:
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value
