"""Check a job's question against its problem, so that a mistyped name is refused at once."""

from collections.abc import Callable
from dataclasses import replace

from solver.questions.vocabulary import Vocabulary
from worker.model import NewJob

ONE_SHARD = "Solutions are listed in one order, by one worker, so the job runs on one shard."
ONE_REPAIR = "One worker searches for the fewest changes, so the job runs on one shard."


def check_question(job: NewJob, vocabulary: Callable[[], Vocabulary]) -> NewJob:
    """The job as it will run. Raises InputError."""
    if job.parameters.asks_question:
        vocabulary().read(job.parameters)
    if job.parameters.lists_solutions and job.shards > 1:
        return replace(job, shards=1, warnings=(*job.warnings, ONE_SHARD))
    if job.parameters.fewest_changes and job.shards > 1:
        return replace(job, shards=1, warnings=(*job.warnings, ONE_REPAIR))
    return job
