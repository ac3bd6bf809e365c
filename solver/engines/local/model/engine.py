"""`sa` for models."""

from contextlib import closing
from functools import partial

import numpy as np

from solver.engines.engine import Engine, run_briefly
from solver.engines.local.model.rounds import Rounds, heat_for
from solver.engines.local.model.searches import LocalSearch
from solver.formats.json.csp import read_csp
from solver.model import compiling
from solver.problems import Csp
from solver.problems.parameters import Parameters, SaParameters
from solver.reductions.patterns import recognised
from solver.run.run import Run
from solver.run.search import Search, finish, limited

PER_SIZE_LAID_OUT, MAX_WEIGHING = 150, 1e9  # Ticks.


def search(problem: Csp, parameters: SaParameters, run: Run) -> Search:
    model, run = recognised(problem, run)
    local = LocalSearch(*model, run.rng)
    yield PER_SIZE_LAID_OUT * problem.dag.size
    if not (sweeps := parameters.sweeps):
        rounds = Rounds(local, problem.dag, run, parameters)
        yield from rounds.opening()
        yield from rounds.search()
        return
    if not local.is_ordered:
        yield from limited(_until_solved(local.weigh(run), run), MAX_WEIGHING)

    def progress(made: int) -> float:
        run.fraction = min(made / sweeps / local.decisions, 1.0)
        return run.fraction

    yield from local.anneal(run, progress, heat_for(parameters))


def _until_solved(search: Search, run: Run) -> Search:
    with closing(search):
        for ticks in search:
            yield ticks
            if run.findings.decided:
                return


def doubt(problem: Csp, parameters: Parameters, run: Run) -> Search:
    """Look for a better solution than the best, or for any, although there is said to be none."""
    local = LocalSearch(problem.dag, problem.domains, run.rng)
    yield from local.anneal(run, lambda made: 0.5) if local.is_ordered else local.weigh(run)


def precompile() -> None:
    compiling.precompile()
    line = {"x": {"index": ["range(6)"], "domain": "bool"}}
    rules = [{"for": "i in range(5)", "rule": "x[i] or x[i + 1]"}, {"rule": "sum(x) < 5"}]
    problem = read_csp({"domains": line, "constraints": rules}).problem
    assert isinstance(problem, Csp)
    local = LocalSearch(problem.dag, (), np.random.default_rng(0))
    market = finish(local.open_market(1e6))
    assert market
    run_briefly(partial(local.trade, market, progress=lambda made: 0), slices=1)
    run_briefly(local.weigh)
    run_briefly(partial(local.anneal, progress=lambda made: 0))


ENGINE = Engine(
    name="sa",
    kinds=("csp",),
    summary="Simulated annealing of the model itself, with moves that follow from its structure. "
    "The best for large rosters, schedules and routes.",
    parameters=SaParameters,
    search=search,
    precompile=precompile,
)
