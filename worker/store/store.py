"""The `Store`, which connects the parts of this package and is the way in to them."""

from worker.settings import Settings
from worker.store.archiver import Archiver
from worker.store.attachments import Attachments
from worker.store.attempts import Attempts
from worker.store.batches import Batches
from worker.store.blobs import Blobs
from worker.store.cubes import Cubes
from worker.store.deliveries import Deliveries
from worker.store.inputs import Inputs
from worker.store.jobs import Jobs
from worker.store.problems import Problems
from worker.store.reader import JobReader
from worker.store.scripts import Scripts
from worker.store.statistics import Statistics
from worker.store.streams import Streams
from worker.store.submissions import Submissions
from worker.store.traces import Traces


class Store:
    def __init__(self, settings: Settings) -> None:
        scripts = Scripts(settings)
        blobs = Blobs(scripts)
        inputs = Inputs(scripts, blobs)
        reader = JobReader(scripts, blobs, inputs)
        submissions = Submissions(scripts, inputs)
        self.settings = settings
        self.link = scripts.link
        self.problems = Problems(scripts, inputs)
        self.jobs = Jobs(scripts, submissions, reader)
        self.batches = Batches(scripts, submissions, reader)
        self.streams = Streams(scripts, blobs)
        self.attachments = Attachments(scripts, blobs, self.streams)
        self.traces = Traces(self.streams)
        self.attempts = Attempts(scripts, blobs, reader, self.traces)
        self.cubes = Cubes(scripts)
        self.deliveries = Deliveries(scripts, reader)
        self.archiver = Archiver(scripts, blobs, inputs, self.streams)
        self.statistics = Statistics(scripts)
        self._scripts = scripts

    def tidy(self) -> None:
        """Take back lapsed leases, send lost messages again, and remove what has expired."""
        while self._scripts.run("tidy"):
            pass

    def close(self) -> None:
        self._scripts.close()
