"""What `auto` does with the residue of a cnf: share the time between the engines that suit."""

from collections.abc import Generator, Iterator
from itertools import count

from solver.arrays import UInt8s
from solver.engines.annealing import binary
from solver.engines.annealing.binary import InnParameters, anneal, wire
from solver.engines.exact import cdcl, kissat, parity, simulate
from solver.engines.exact.children.child import in_turns
from solver.engines.exact.cubes.conquer import conquer
from solver.engines.local import weighting
from solver.engines.local.colouring.head import evolve
from solver.engines.local.walk import walk
from solver.engines.messages import bp, sp
from solver.layouts.clauses import Clauses, as_formula
from solver.layouts.weighted import WeightedClauses
from solver.portfolios import graph, splitting, wcnf
from solver.portfolios.annealers import Annealer
from solver.portfolios.features import Features
from solver.portfolios.scheduler import Member, Reward, delayed, for_this_thread, interleave
from solver.portfolios.techniques import uses
from solver.problems import Formula
from solver.problems.parameters import FormulaParameters
from solver.reductions.cnf_to_graph import find_graph
from solver.reductions.palette import Palettes
from solver.run.run import Run
from solver.run.search import SLICE, Search


def search(
    formula: Formula,
    parameters: FormulaParameters,
    as_given: Run,
    features: Features,
    clauses: Clauses,
    start: UInt8s,
    run: Run,
) -> Search:
    """`as_given` is the run on the formula, and `run` the one on the residue's `clauses`."""
    is_small = len(clauses.literals) <= MAX_OPENING_LITERALS
    if features.looks_random and is_small and uses("random.opening"):
        start = yield from opening(clauses, start, run, keep_start=bool(parameters.initial))

    def random(*, complete: bool) -> list[Member]:
        members = _for_random(clauses, features, start, run, complete, parameters.time_limit)
        # The likeliest come first, since those get threads of their own first.
        return sorted(members, key=lambda member: -member[0])

    def by_kissat() -> Search:
        """Kissat simplifies for itself. On the formula as given, it searches as it would alone."""
        return in_turns(kissat.decide(formula, as_given))

    splits, threads = splitting.suits(features, run), parameters.threads
    # With `proof`, a CaDiCaL that proves runs beside this search, and another would only repeat it.
    if features.looks_random:
        members = for_this_thread(random(complete=not (parameters.proof or splits)), run, threads)
        if splits:
            cubes = conquer(
                clauses, run, lambda: interleave(random(complete=True)), looks_random=True
            )
            members = [(splitting.share(features, run), cubes), *members]
    else:
        kissat.warm_up()  # It starts while our own engines have their head start.
        members = list(_for_structured(clauses, start, run))
        if splits:
            cubes = conquer(clauses, run, by_kissat, looks_random=False)
            members = list(_beside(cubes, interleave(members), clauses, features, run))
        elif parameters.proof:
            members = for_this_thread(members, run, threads)
        else:
            beside = _beside(by_kissat(), interleave(members), clauses, features, run)
            members = for_this_thread(list(beside), run, threads)
        if run.is_first and uses("structured.simulate"):
            members = [*members, _simulating(clauses, run, parameters.time_limit)]
    yield from interleave(members)


def precompile() -> None:
    simulate.precompile()
    for engine in (binary.INN, sp.ENGINE, bp.ENGINE, wcnf.ENGINE, graph.ENGINE):
        engine.precompile()


OVERLOADED = 1.05  # From this load on, a random formula has a solution only if one was planted.
QUICK_ANNEAL = InnParameters(t_start=2.0, t_end=0.4, cooling=0.92, max_sweeps=2)
QUICK_WALK = 5e6  # It takes about as long to fork and load a solver's process.
QUICK_WALK_PER_LITERAL = 1_500
# Kissat's time for each second of the others', and their ticks before it starts.
KISSAT_SHARE, KISSAT_SHARE_FOR_COLOURING, HEAD_START = 20, 0.5, 4e7
EXTENSION_SHARE, SIMULATION_SHARE = 40, 2  # Their tries are mostly short.
SET_UP_PER_LITERAL = 150  # Ticks that the others take before they can search.
MAX_OPENING_LITERALS = 1_000_000
MIN_ANNEALED_LITERALS = 500  # Under this, the walk is over before a network could be wired.


def opening(
    clauses: Clauses, start: UInt8s, run: Run, *, keep_start: bool
) -> Generator[float, None, UInt8s]:
    """A quick anneal and a short walk, which end easy formulas. Returns a start for the rest."""
    if not keep_start and len(clauses.literals) >= MIN_ANNEALED_LITERALS:
        start = yield from anneal(wire(clauses), QUICK_ANNEAL, run)
    budget = min(QUICK_WALK, QUICK_WALK_PER_LITERAL * len(clauses.literals))
    yield from walk(clauses, start, run, budget)
    return start


def _for_random(
    clauses: Clauses, features: Features, start: UInt8s, run: Run, complete: bool, limit: float
) -> Iterator[Member]:
    # Past the threshold a formula is planted or unsatisfiable, and then the aim is few broken.
    crowded = features.load > 1.02
    # The long shots wait, so that a large formula is usually solved before they take memory.
    later = 200 * features.literals
    yield 5 if crowded else 20, walk(clauses, start, run)
    if uses("random.bp"):
        yield 10 if crowded else 1, delayed(bp.infer(clauses, start, run), later)
    if uses("random.inn"):
        yield 1, delayed(_ever_slower_anneals(clauses, run), later)
    if features.variables >= 3_000 and not crowded and uses("random.sp"):
        yield 150 if features.variables >= 10_000 else 20, sp.decimate(clauses, start, run)
    if complete and features.provable and uses("random.cdcl"):
        # The smaller the formula, the sooner a walk has found a model if there is one.
        wait = min(50e6, 5 * features.literals**2)
        yield 30, delayed(cdcl.decide(as_formula(clauses), run), wait)
    elif complete and features.literals <= MAX_OPENING_LITERALS and uses("random.cdcl"):
        yield 1, delayed(cdcl.decide(as_formula(clauses), run), 20e6 + later)
    if features.load > OVERLOADED and uses("random.fewest"):
        annealer = _fewest_broken(clauses, start, run, limit)
        yield 10 if features.provable else 40, delayed(annealer, SLICE)


def _for_structured(clauses: Clauses, start: UInt8s, run: Run) -> Iterator[Member]:
    if find_graph(clauses) and uses("structured.colouring"):
        yield 10, colour(clauses, run)
    # It mostly ends at once, and where it does not, it may be the only engine with a chance.
    if uses("structured.parity"):
        yield 10, parity.eliminate(clauses, run)
    if uses("structured.weights"):
        yield 3, _clause_weighting(clauses, start, run)


def _beside(
    complete: Search, ours: Search, clauses: Clauses, features: Features, run: Run
) -> Iterator[Member]:
    """All go by the clock. The larger the formula, the later our own engines start.

    Where the search is split, one of the first two solvers soon has time for Kissat alone.
    """
    is_early = run.team.shard + run.thread < 2
    share = KISSAT_SHARE_FOR_COLOURING if is_early and find_graph(clauses) else KISSAT_SHARE
    if uses("structured.kissat"):
        yield share, delayed(complete, share * HEAD_START * run.is_first)
    yield 1, delayed(in_turns(ours), SET_UP_PER_LITERAL * features.literals)
    if is_early and features.suits_extension and uses("structured.extension"):
        extending = cdcl.refute_by_extension(as_formula(clauses), run)
        yield EXTENSION_SHARE, delayed(in_turns(extending), EXTENSION_SHARE * HEAD_START)


def _simulating(clauses: Clauses, run: Run, time_limit: float) -> Member:
    simulator = simulate.Simulator(clauses, run, time_limit)
    later = delayed(in_turns(simulator.search()), SET_UP_PER_LITERAL * len(clauses.literals))
    return SIMULATION_SHARE, later, Reward(run.findings, 10 * KISSAT_SHARE, leads=simulator.leads)


def colour(clauses: Clauses, run: Run) -> Search:
    """Search a formula that spells out a graph colouring as that graph."""
    if not (found := find_graph(clauses)):
        return
    palettes = Palettes(found.graph, found.colours, run.reduced(found))
    yield from graph.begin(palettes)
    yield from palettes.follow(evolve)


def _fewest_broken(clauses: Clauses, start: UInt8s, run: Run, time_limit: float) -> Search:
    """No other engine here leaves as few clauses broken in a formula that has no solution."""
    yield from Annealer(WeightedClauses.all_hard(clauses), start.copy(), run, time_limit).search()


def _ever_slower_anneals(clauses: Clauses, run: Run) -> Search:
    network = wire(clauses)
    for attempt in count(1):
        cooling = 1 - 0.04 / 2 ** min(attempt, 12)
        schedule = InnParameters(t_start=2.0, t_end=0.2, cooling=cooling, max_sweeps=3)
        yield from anneal(network, schedule, run, range(attempt, attempt + 1))


def _clause_weighting(clauses: Clauses, start: UInt8s, run: Run) -> Search:
    """MaxSAT's local search with every clause hard: far better than `walk` on encodings."""
    yield from weighting.search(WeightedClauses.all_hard(clauses), start.copy(), run)
