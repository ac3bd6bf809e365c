"""Satisfy the hard clauses of a MaxSAT problem with CaDiCaL, or prove that nothing can."""

from solver.arrays import UInt8s
from solver.engines.exact.cadical import Cadical
from solver.layouts.relaxation import Relaxation
from solver.layouts.weighted import WeightedClauses
from solver.problems.score import Score
from solver.problems.trace import new_rows
from solver.run.run import Run
from solver.run.search import Search

# Each call restarts CaDiCaL's search, so calls grow with the conflicts behind them.
MIN_CONFLICTS, MAX_CONFLICTS = 2_000, 20_000


def new_solver(weighted: WeightedClauses, run: Run) -> Cadical:
    # "Lucky" guesses are repeated at each call, which doubles the time of the many easy ones.
    return Cadical(weighted.clauses.variables, int(run.rng.integers(2**30)), lucky=0)


def find_solution(
    cadical: Cadical, relaxation: Relaxation, weighted: WeightedClauses, run: Run
) -> Search:
    """Load the problem, and go on until some search has a solution or there can be none."""
    yield from cadical.add(relaxation.formula)
    while not run.findings.decided:
        answer = yield from cadical.solve(next_budget(cadical))
        if answer.satisfiable:
            report(weighted, run, "cdcl", answer.values)
        elif answer.satisfiable is False:
            run.refute("cdcl")


def report(weighted: WeightedClauses, run: Run, engine: str, values: UInt8s) -> Score:
    """Offer an assignment, and trace it as one sweep."""
    score = weighted.score(values)
    run.offer(engine, values, *score)
    row = new_rows(1)
    row["unsatisfied"], row["cost"] = score
    run.record(engine, row)
    return score


def next_budget(cadical: Cadical) -> int:
    return min(max(MIN_CONFLICTS, cadical.conflicts // 10), MAX_CONFLICTS)
