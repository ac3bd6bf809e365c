"""Everything that the service remembers, in Redis.

Calls block, and are safe from any thread. Whatever takes an `owner` sees only that owner's.
"""

from worker.settings import Settings
from worker.store.attempts import Attempts
from worker.store.batches import Batches
from worker.store.deliveries import Deliveries
from worker.store.jobs import Jobs
from worker.store.problems import Problems
from worker.store.scripts import Scripts
from worker.store.statistics import Statistics
from worker.store.traces import Traces


class Store:
    def __init__(self, settings: Settings) -> None:
        scripts = Scripts(settings)
        self.settings = settings
        self.link = scripts.link
        self.queue = scripts.queue
        self.problems = Problems(scripts)
        self.jobs = Jobs(scripts, self.problems)
        self.batches = Batches(scripts, self.jobs)
        self.traces = Traces(scripts)
        self.attempts = Attempts(scripts)
        self.deliveries = Deliveries(scripts)
        self.statistics = Statistics(scripts)
        self._scripts = scripts

    def sweep(self) -> None:
        """Take back lapsed leases, send lost messages again, and remove what has expired."""
        while self._scripts.run("sweep", drained=self.queue.is_empty()):
            pass

    def close(self) -> None:
        self._scripts.close()
