"""How both searches with CaDiCaL begin: satisfy the hard clauses, or prove that nothing can."""

from collections.abc import Generator

from solver.engines.exact.cdcl import Answer, Cadical
from solver.layouts.weighted import Instance, best_cost
from solver.reductions.relaxation import Relaxation
from solver.run.run import Run
from solver.run.search import Search

# Each call restarts CaDiCaL's search, so calls grow with the conflicts behind them.
MIN_CONFLICTS, MAX_CONFLICTS = 2_000, 20_000
URGENCY = 3  # Until there is a solution, CaDiCaL has this many times its usual share of the time.


def new_solver(instance: Instance, run: Run) -> Cadical:
    # "Lucky" guesses are repeated at each call, which doubles the time of the many easy ones.
    return Cadical(instance.clauses.variables, int(run.rng.integers(2**30)), lucky=0)


def find_solution(cadical: Cadical, relaxation: Relaxation, instance: Instance, run: Run) -> Search:
    """Load the problem, and go on until some search has a solution or there can be none."""
    yield from cadical.add(relaxation.formula)
    while best_cost(run) is None and not run.findings.refuted_by:
        answer = yield from _urgently(cadical.solve(next_budget(cadical)))
        if answer.satisfiable:
            instance.report(run, "cdcl", answer.values)
        elif answer.satisfiable is False:
            run.refute("cdcl")


def _urgently(call: Generator[float, None, Answer]) -> Generator[float, None, Answer]:
    try:
        while True:
            yield next(call) / URGENCY
    except StopIteration as end:
        answer: Answer = end.value
        return answer


def next_budget(cadical: Cadical) -> int:
    return min(max(MIN_CONFLICTS, cadical.conflicts // 10), MAX_CONFLICTS)
