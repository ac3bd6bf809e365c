"""A key's usage."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from worker import model
from worker.settings import Settings


class UsageLimits(TypedDict):
    """Null where there is no limit."""

    stored_bytes: Annotated[int | None, Field(description="INNSAT_MAX_STORE_BYTES_PER_KEY.")]
    unfinished_jobs: Annotated[int, Field(description="Queued and running jobs together.")]
    slots: Annotated[int | None, Field(description="INNSAT_MAX_RUNNING_PER_KEY.")]


class Usage(TypedDict):
    stored_bytes: Annotated[
        int, Field(description="Of problems, jobs and batches, as they are stored: compressed.")
    ]
    queued: Annotated[int, Field(description="Jobs that wait for a slot.")]
    running: Annotated[int, Field(description="Jobs that have started and not ended.")]
    slots: Annotated[int, Field(description="Worker slots in use: one for each running shard.")]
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
