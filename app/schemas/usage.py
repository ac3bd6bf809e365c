"""A key's usage."""

from app.schemas import Shape
from worker import model
from worker.settings import Settings


class UsageLimits(Shape):
    """The limits of this API key. Null means that there is no limit."""

    stored_bytes: int | None
    """The maximum number of stored bytes (INNSAT_MAX_STORE_BYTES_PER_KEY)."""

    unfinished_jobs: int
    """The maximum number of queued and running jobs together."""

    slots: int | None
    """The maximum number of worker slots in use at once (INNSAT_MAX_RUNNING_PER_KEY)."""


class Usage(Shape):
    stored_bytes: int
    """The compressed size of this key's problems, jobs and batches."""

    queued: int
    """The number of jobs that are waiting for a worker."""

    running: int
    """The number of jobs that are running."""

    slots: int
    """The number of worker slots in use. Each running shard takes one."""

    limits: UsageLimits


def show_usage(usage: model.Usage, owner: str, settings: Settings) -> Usage:
    unfinished = settings.max_unfinished_jobs
    if owner != model.ANONYMOUS:
        unfinished = min(unfinished, settings.max_unfinished_jobs_per_key)
    return Usage(
        stored_bytes=usage.stored_bytes,
        queued=usage.queued,
        running=usage.running,
        slots=usage.slots,
        limits=UsageLimits(
            stored_bytes=settings.max_store_bytes_per_key,
            unfinished_jobs=unfinished,
            slots=settings.max_running_per_key,
        ),
    )
