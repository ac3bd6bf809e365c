"""Jobs whose behaviour a test can count on, and ways to follow them in the store."""

import numpy as np

from solver.algorithms import parse_parameters
from solver.generate import uniform
from solver.problems import Formula
from solver.problems.result import Result
from solver.problems.trace import new_rows
from tests.support.service import eventually
from worker.model import ANONYMOUS, NewJob

EASY = Formula.of([[1, -2], [2, 3], [-1, -3]])
HOPELESS = uniform(300, 8.0, seed=1)  # Far past the threshold: a local search never ends.


def new_job(problem=EASY, parameters=None, **request):
    given = {"algorithm": "walk" if problem.kind == "cnf" else "auto", **(parameters or {})}
    parsed = parse_parameters(problem.kind, problem.variables, given)
    return NewJob(problem=problem, parameters=parsed, **request)


def long_job(seconds=3600, **request):
    return new_job(HOPELESS, {"time_limit": seconds, "seed": 1}, **request)


def submit(store, job=None):
    return store.jobs.submit(ANONYMOUS, job or new_job()).id


def await_job(store, job_id, condition=lambda job: job.ended):
    """The job, once it meets the condition."""

    def probe():
        job = store.jobs.get(ANONYMOUS, job_id, assignment=True)
        assert condition(job) or not job.ended, job
        return condition(job) and job

    return eventually(probe)


def running(attempts=1):
    return lambda job: job.state == "running" and job.attempts == attempts


def result_of(stop="exhausted", unsatisfied=1, **figures):
    """A result for EASY, as a worker would report it."""
    status = "UNKNOWN" if unsatisfied else "SATISFIABLE"
    usual = {"engine": "walk", "seconds": 0.5, "sweeps": 3, "seed": 1}
    assignment = np.array([1, 2, -3], np.int32)
    given = {"status": status, "assignment": assignment, **usual, **figures}
    return Result(stop=stop, unsatisfied=unsatisfied, **given)


def finish(store, job_id, result=None, holder="worker"):
    """Play a worker's part, from claim to result. It must be the job's turn."""
    assert store.attempts.claim_next(holder).job.id == job_id
    result = result or result_of("solved", 0)
    store.attempts.report(job_id, holder, result=result, outcome="finished")


def rows_of(first, last):
    rows = new_rows(last - first)
    rows["engine"], rows["sweep"] = "walk", np.arange(first, last) + 1
    return rows


def after_tidying(store, probe):
    """Tidy, as a worker does, until `probe` comes true."""
    return eventually(lambda: store.tidy() or probe())
