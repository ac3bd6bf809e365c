"""Wait until a replica has what was just written, so that a failover cannot lose it."""

import time

import redis

from worker.connection.causes import UNCOPIED, Refused

WAIT_SECONDS = 2
PAUSE_SECONDS = 5  # A server with no replica is not asked again for this long.
CHANNEL = "innsat:copied"  # Nobody listens to it.


class Replicas:
    def __init__(self, primary: redis.Redis) -> None:
        self._primary = primary
        self._expected = False
        self._paused_until = 0.0

    def await_copy(self) -> None:
        """Raises Refused while the replicas are silent. Those that have left stop nothing."""
        if time.monotonic() < self._paused_until:
            return
        try:
            # A replica that has just left may have been promoted. The wait lets that news spread.
            self._expected = (self._expected or self._any_online()) and self._copied()
            if not self._expected and self._any_online():
                raise Refused(UNCOPIED)
        except redis.ResponseError:  # Some hosts allow neither INFO nor WAIT.
            self._expected = False
        if not self._expected:
            self._paused_until = time.monotonic() + PAUSE_SECONDS

    def _any_online(self) -> bool:
        facts = self._primary.info("replication").values()
        return any(isinstance(each, dict) and each.get("state") == "online" for each in facts)

    def _copied(self) -> bool:
        """WAIT covers only its own connection's writes, so a message is sent behind the others."""
        commands = self._primary.pipeline(transaction=False)
        commands.publish(CHANNEL, "")
        commands.wait(1, WAIT_SECONDS * 1000)
        return bool(commands.execute()[-1])
