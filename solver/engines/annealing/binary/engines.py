"""`inn` and `ann` by name, for formulas and quadratic problems."""

from dataclasses import replace
from functools import partial

from solver.check import assignments
from solver.engines.annealing.binary.network import wire
from solver.engines.annealing.binary.parameters import (
    AnnealingParameters,
    AnnParameters,
    AnnTemperatures,
    InnParameters,
    InnTemperatures,
    Temperatures,
)
from solver.engines.annealing.binary.tries import anneal
from solver.engines.annealing.binary.weights import wire_weighted
from solver.engines.annealing.watch import watching
from solver.engines.engine import Engine, run_briefly
from solver.layouts.clauses import normalise
from solver.problems import (
    QUADRATIC_KINDS,
    Formula,
    Problem,
    Quadratic,
    Qubo,
    WeightedFormula,
)
from solver.reductions.glasses import AsGlass, GlassAsClauses
from solver.run.run import Run
from solver.run.search import Search


def search(
    problem: Formula | WeightedFormula,
    parameters: AnnealingParameters,
    run: Run,
    named: Problem | None = None,
) -> Search:
    """`named` is the problem whose variables the neurons are named after, if it is another."""
    if tries := parameters.tries_of(run.thread):
        if isinstance(problem, WeightedFormula):
            network = wire_weighted(problem)
            run.bound(parameters.method, network.floor.cost)
        else:
            network = wire(normalise(problem))
        if parameters.initial:
            parameters = parameters.keeping_start(problem.variables)
            values = parameters.start(problem.variables, run.rng)
            run.offer(parameters.method, values, *assignments.score(problem, values))
        with watching(named or problem, parameters, run) as watch:
            yield 0.0  # The start may be a solution already.
            yield from anneal(network, parameters, run, tries, watch)
    run.fraction = 1.0


def search_quadratic(problem: Quadratic, parameters: Temperatures, run: Run) -> Search:
    as_glass = AsGlass(problem, traces_energy=False)
    as_clauses = GlassAsClauses(as_glass.glass)
    of_formula = InnParameters if parameters.method == "inn" else AnnParameters
    run = run.reduced(as_glass).reduced(as_clauses)
    own = of_formula(**dict(parameters) | {"initial": None})
    return (yield from search(as_clauses.problem, own, run, problem))


def precompile() -> None:
    for tries in (1, 2):
        parameters = InnParameters(tries=tries, initial=[-1, -2])
        run_briefly(partial(search, Formula.of([[1, 2]]), parameters))
    run_briefly(partial(search_quadratic, Qubo.of(2, [[0, 1]], [1]), InnTemperatures()))


INN = Engine(
    "inn",
    ("cnf", "wcnf"),
    "Information-based mean-field annealing, the method of Jönsson and Söderberg's paper. Every "
    "variable starts undecided and settles as a temperature falls.",
    InnParameters,
    search,
    precompile,
)
ANN = Engine(
    "ann",
    ("cnf", "wcnf"),
    "Conventional mean-field annealing, the older method that the paper compares INN with.",
    AnnParameters,
    search,
    precompile,
)
QUADRATIC_ENGINES = tuple(
    replace(engine, kinds=QUADRATIC_KINDS, parameters=parameters, search=search_quadratic)
    for engine, parameters in ((INN, InnTemperatures), (ANN, AnnTemperatures))
)
