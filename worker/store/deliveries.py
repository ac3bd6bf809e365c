"""Webhooks that are due. One stays stored until an outcome is recorded for it."""

from worker.model import Delivery, Job
from worker.store.reader import JobReader
from worker.store.scripts import Scripts


class Deliveries:
    def __init__(self, scripts: Scripts, reader: JobReader) -> None:
        self._scripts = scripts
        self._reader = reader

    def take(self, limit: int, seconds: float) -> list[Job]:
        """Jobs whose webhook is due, in brief. Nobody else gets them for `seconds`."""
        found = self._scripts.run("take_deliveries", limit=limit, hold=round(seconds * 1000))
        return self._reader.read_all(found, whole=False)

    def record(self, job_id: str, delivery: Delivery, retry_seconds: float) -> None:
        """A delivery that is still pending falls due again in `retry_seconds`."""
        self._scripts.run(
            "record_delivery",
            id=job_id,
            state=delivery.state,
            attempts=delivery.attempts,
            error=delivery.error,
            pause=round(retry_seconds * 1000),
        )
