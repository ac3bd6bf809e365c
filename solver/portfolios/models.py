"""`auto` for models.

Our local search opens with weighting and a brief anneal. Then it shares the time with CP-SAT, which
works on the whole model, with two levels of linear relaxation, and on neighbourhoods of the best
solution. The local search has most of the time for as long as each longer anneal finds better.
"""

from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from solver.engines.engine import Engine, run_briefly
from solver.engines.exact import branch
from solver.engines.exact.children.child import in_turns
from solver.engines.exact.cpsat import CpSat, Proto, dispensable, neighbourhoods, shortlists
from solver.engines.exact.cpsat.solver import BRISK
from solver.engines.local import model
from solver.engines.local.model import LocalSearch, Rounds
from solver.model import compiling
from solver.model.flat import Flat
from solver.model.flattening import Forms, flatten
from solver.portfolios import cnf, quadratic, wcnf
from solver.portfolios.scheduler import Member, Reward, delayed, interleave
from solver.problems import Csp, Formula
from solver.problems.nodes import WITHIN
from solver.problems.parameters import FormulaParameters, Parameters
from solver.reductions.clausal.size import SMALL_COUNT, slacks
from solver.reductions.flat_to_cnf import FlatToCnf
from solver.reductions.model_to_qubo import ModelToQubo
from solver.reductions.patterns import recognised
from solver.run.run import Run
from solver.run.search import SLICE, Search

MAX_BRANCHED, MAX_SMALL, MAX_ENCODED = 20_000, 30_000, 3_000_000  # Terms.
HEAD_START = 0.06e9  # Ticks.
MIN_CLAUSES = 0.5  # The share of a model's terms, for it to be worth encoding.
TERMS_PER_SECOND = 150_000  # Of the time limit. CP-SAT would not finish loading a larger model.
SHARE, NEIGHBOURHOOD_SHARE, CLAUSES_SHARE = 2, 1, 5
# The factor on the local search's share while it leads, and that where CP-SAT is unlikely to gain.
LEAD, CLEAR_LEAD, MIN_LARGE = 10, 100, 300_000
# CP-SAT's shares with the full relaxation and with less, for a model of plain sums and for another.
FOR_SUMS, FOR_OTHERS = (10, 3), (3.5, 6)
NO_RELAXATION, LIGHT, FULL = range(3)  # CP-SAT's levels of linear relaxation.


def search(problem: Csp, parameters: Parameters, run: Run) -> Search:
    dag, forms, run = problem.dag, Forms(problem.dag), run.unscheduled()
    workers = max(1, parameters.threads // 2)  # CP-SAT's. They take the place of our last threads.
    if run.thread > parameters.threads - workers:
        return
    if dag.size < MAX_ENCODED and (flat := forms.flat(with_globals=False, most=MAX_BRANCHED)):
        yield from branch.search(flat, run)
    if qubo := ModelToQubo.of(dag):
        members: list[Member] = [(5, quadratic.search(qubo.problem, parameters, run.reduced(qubo)))]
        yield from interleave(members + _provers(forms, run, parameters.time_limit, workers, 0.05))
        return
    said, own_run = recognised(problem, run)
    local = LocalSearch(*said, run.rng)
    rounds = Rounds(local, dag, own_run, parameters)
    yield from rounds.opening()
    # CP-SAT proves most small models at once, so it need not wait for the longer anneal.
    later = delayed(in_turns(rounds.search()), HEAD_START * (dag.size < MAX_SMALL))
    is_clear = (local.moves_freely and not rounds.is_linear) or dag.size > MIN_LARGE
    lead = CLEAR_LEAD if is_clear else LEAD
    members = [(SHARE, later, Reward(run.findings, lead, leads=rounds.leads))]
    members += _provers(forms, run, parameters.time_limit, workers, 1)
    if problem.minimised and (kinds := local.neighbourhoods()):
        freeing = in_turns(neighbourhoods.search(said.dag, kinds, own_run))
        members.append((NEIGHBOURHOOD_SHARE, _after_a_solution(freeing, run), Reward(run.findings)))
    yield from interleave(members)


def _after_a_solution(search: Search, run: Run) -> Search:
    with closing(search):
        while run.findings.best_cost is None:
            yield SLICE
        yield from search


def _provers(forms: Forms, run: Run, time_limit: float, workers: int, scale: float) -> list[Member]:
    if run.thread or forms.dag.size > TERMS_PER_SECOND * max(time_limit, 5):
        return []
    members: list[Member] = []
    flat = forms.flat(with_globals=False, most=MAX_ENCODED / 10)
    if clauses := flat and _clause_share(flat):
        share = CLAUSES_SHARE * (10 if clauses == 1 and not flat.minimised else 1)
        encoded = in_turns(as_clauses(flat, run, time_limit))
        members.append((scale * share, encoded, Reward(run.findings, 3)))
    whole = in_turns(_by_cpsat(forms, run, time_limit, workers, FULL))
    is_sums = _is_plain_sums(forms)
    first, second = FOR_SUMS if is_sums else FOR_OTHERS
    whole = delayed(whole, 0.2e9 * bool(clauses))
    members.append(
        (scale * (first if workers == 1 else first + second), whole, Reward(run.findings, 3))
    )
    if workers == 1:  # Several workers have this style among them.
        level = LIGHT if is_sums and forms.dag.size < MAX_SMALL else NO_RELAXATION
        quicker = in_turns(_by_cpsat(forms, run, time_limit, 1, level))
        members.append((scale * second, delayed(quicker, 0.1e9), Reward(run.findings, 3)))
    return members


def _is_plain_sums(forms: Forms) -> bool:
    nested = np.count_nonzero(forms.dag.nodes["operation"] > WITHIN)
    return bool(not forms.has_globals and 10 * nested <= forms.dag.variables)


def _by_cpsat(forms: Forms, run: Run, time_limit: float, workers: int, level: int) -> Search:
    if flat := forms.flat(with_globals=True):
        with dispensable(), CpSat(Proto(flat)) as cpsat:
            yield from cpsat.load()
            if level == FULL:
                yield from shortlists.search(cpsat, run)
            style = {"linearization_level": level}
            style |= BRISK if level < FULL or flat.size > MAX_SMALL else {}
            yield from cpsat.optimise(run, num_workers=workers, **style)
    # It has refused the model or crashed, or its claim has been overruled.
    if level == FULL and not run.findings.settled and (flat := forms.flat(with_globals=False)):
        yield from as_clauses(flat, run, time_limit)


def _clause_share(flat: Flat) -> float:
    """The share of the terms that are in clauses, or 0 unless the rest are few small counts."""
    found, lengths = slacks(flat), flat.terms.lengths[:-1]
    share = float(lengths[found == 0].sum() / max(lengths.sum(), 1))
    return (
        0
        if share < MIN_CLAUSES or flat.size > MAX_ENCODED or (found > SMALL_COUNT).any()
        else share
    )


def as_clauses(flat: Flat, run: Run, time_limit: float) -> Search:
    encoded = yield from FlatToCnf.of(flat)
    engine = cnf.ENGINE if isinstance(encoded.problem, Formula) else wcnf.ENGINE
    if engine is cnf.ENGINE:
        run.bound("simplify", flat.constants[-1])
    alone = replace(run.reduced(encoded), thread=0)
    parameters = FormulaParameters(seed=0, time_limit=time_limit)
    yield from engine.search(encoded.problem, parameters, alone)


def precompile() -> None:
    model.precompile()
    run_briefly(partial(branch.search, flatten(compiling.sample())))
    for portfolio in cnf, wcnf, quadratic:
        portfolio.precompile()


ENGINE = Engine(
    name="auto",
    kinds=("csp",),
    summary="Annealing of the model itself, beside complete solvers: CP-SAT, and CaDiCaL for rules "
    "without arithmetic. They hand each other their best solution.",
    parameters=Parameters,
    search=search,
    precompile=precompile,
    complete=True,
    doubt=model.doubt,
)
