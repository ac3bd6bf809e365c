"""`cpsat`: CP-SAT alone."""

from solver.engines.engine import Engine
from solver.engines.exact.cpsat.proto import Proto
from solver.engines.exact.cpsat.solver import TOO_LARGE, CpSat, Overflow
from solver.engines.local import model
from solver.model.flattening import Forms
from solver.problems import Csp
from solver.problems.parameters import Parameters
from solver.run.run import Run
from solver.run.search import Search


def search(problem: Csp, parameters: Parameters, run: Run) -> Search:
    if run.thread:
        return  # CP-SAT has threads of its own.
    if not (flat := Forms(problem.dag).flat(with_globals=True)):
        raise Overflow(TOO_LARGE)
    with CpSat(Proto(flat)) as cpsat:
        yield from cpsat.load()
        yield from cpsat.optimise(run, num_workers=parameters.threads)


ENGINE = Engine(
    name="cpsat",
    kinds=("csp",),
    summary="CP-SAT, a complete solver from Google's OR-Tools. Proves OPTIMUM and UNSATISFIABLE, "
    "and gives a bound on the way.",
    parameters=Parameters,
    search=search,
    precompile=model.precompile,
    doubt=model.doubt,
    complete=True,
)
