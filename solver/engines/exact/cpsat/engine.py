"""`cpsat`: CP-SAT alone."""

import numpy as np

from solver.engines.engine import Engine
from solver.engines.exact.cpsat.proto import Proto
from solver.engines.exact.cpsat.solver import CpSat
from solver.problems import Csp
from solver.problems.parameters import Parameters
from solver.reductions.flattening import flatten
from solver.run.run import Run
from solver.run.search import Search, finish


def search(problem: Csp, parameters: Parameters, run: Run) -> Search:
    if run.thread:
        return  # CP-SAT has threads of its own.
    flat = yield from flatten(problem)
    with CpSat(Proto(flat)) as cpsat:
        yield from cpsat.load()
        yield from cpsat.optimise(run, num_workers=parameters.threads)


def precompile() -> None:
    finish(flatten(Csp((), (), ()))).score(np.zeros(0, np.int64))


ENGINE = Engine(
    name="cpsat",
    kinds=("csp",),
    summary="CP-SAT, a complete solver from Google's OR-Tools. Proves OPTIMUM and UNSATISFIABLE, "
    "and gives a bound on the way.",
    parameters=Parameters,
    search=search,
    precompile=precompile,
    rare=True,
    complete=True,
)
