"""Jobs, as clients see them: submit, read, list, cancel and delete."""

from worker.model import Job, NewJob, State
from worker.store.reader import JobReader
from worker.store.scripts import Scripts
from worker.store.submissions import Submissions


class Jobs:
    def __init__(self, scripts: Scripts, submissions: Submissions, reader: JobReader) -> None:
        self._scripts = scripts
        self._submissions = submissions
        self._reader = reader

    def submit(self, owner: str, job: NewJob, idempotency_key: str | None = None) -> Job:
        """Queue a job, or return the one that the same request made under this key."""
        return self._reader.read(self._submissions.create(owner, [job], idempotency_key))

    def get(self, owner: str, job_id: str, assignment: bool = False) -> Job:
        """The result has its `assignment`, or a graph's or csp's `values`, only where asked."""
        last = "answer" if assignment else "details"
        return self._reader.read(self._scripts.run("read_job", owner=owner, id=job_id, last=last))

    def page(
        self,
        owner: str,
        *,
        state: State | None = None,
        batch: str | None = None,
        unbatched: bool = False,
        limit: int = 100,
        cursor: int | None = None,
    ) -> tuple[list[Job], int | None]:
        """Jobs, newest first and without their results' large fields, and the cursor to more."""
        return self._reader.page(
            owner, limit, cursor, state=state, batch=batch, unbatched=unbatched
        )

    def cancel(self, owner: str, job_id: str) -> Job:
        """A queued job ends now; a running one when its worker has stored its best."""
        return self._reader.read(self._scripts.run("cancel_job", owner=owner, id=job_id))

    def delete(self, owner: str, job_id: str) -> None:
        self._scripts.run("delete_job", owner=owner, id=job_id)
