"""`inn` and `ann` by name, for graphs and for constraint problems."""

from functools import partial

import numpy as np

from solver.engines.annealing.potts import sums
from solver.engines.annealing.potts.annealing import (
    AnnParameters,
    InnParameters,
    MeanField,
    PottsParameters,
    anneal,
)
from solver.engines.annealing.potts.constraints import ConstraintField
from solver.engines.annealing.potts.graphs import MAX_SLOTS, GraphField
from solver.engines.annealing.watch import watching
from solver.engines.engine import Engine, run_briefly
from solver.engines.local.colouring.dsatur import dsatur
from solver.errors import InputError
from solver.formats.json.csp import read_csp
from solver.layouts.adjacency import Adjacency
from solver.layouts.colourings import blank_clashes, count_colours
from solver.layouts.tables import Tables, tables_of
from solver.model import compiling
from solver.model.flattening import Forms
from solver.problems import Csp, Graph
from solver.problems.parameters import GraphParameters
from solver.reductions.palette import TRIANGLE, Palettes
from solver.run.run import Run
from solver.run.search import Search


class GraphInnParameters(InnParameters, GraphParameters):
    pass


class GraphAnnParameters(AnnParameters, GraphParameters):
    pass


def satisfy(problem: Csp, parameters: PottsParameters, run: Run) -> Search:
    if tries := parameters.tries_of(run.thread):
        field: MeanField
        if (tables := tables_of(problem)) is not None:
            field = ConstraintField(Tables.of(problem.domains, tables))
        else:
            sums.check_domains(problem)
            if not (flat := Forms(problem.dag).flat(with_globals=False)):
                raise InputError(f"The model is too large for `{parameters.method}`. Use `auto`.")
            field = sums.SumField(flat, parameters.method == "inn")
            parameters = sums.with_temperatures(parameters)
        with watching(problem, parameters, run) as watch:
            start = run.best_values() if parameters.initial and run.findings.best else None
            yield from anneal(field, parameters, run, tries, watch, start)
    run.fraction = 1.0


def colour(problem: Graph, parameters: GraphInnParameters | GraphAnnParameters, run: Run) -> Search:
    """Without `colors`, anneal with as many as DSATUR needs, then with fewer until that fails."""
    if tries := parameters.tries_of(run.thread):
        palettes = Palettes(problem, parameters.colors, run)
        graph = palettes.graph
        enough = max(count_colours(dsatur(graph)), 1)
        # Colours far beyond what is enough only take memory, and keep the neurons undecided.
        largest = max(min(2 * enough, MAX_SLOTS // max(graph.vertices, 1)), 2)
        size, too_few = parameters.colors or enough, 0
        # Where the colours are counted down, the end of one anneal is not the end of the job.
        outer = palettes.run if parameters.colors else palettes.run.unscheduled()
        with watching(problem, parameters, run, palettes.places) as watch:
            while size > too_few:
                palette = palettes.of_size(min(size, largest), whole=True)
                field = GraphField(graph, palette.size)
                start = palette.start() if parameters.initial and run.findings.best else None
                yield from anneal(field, parameters, outer.reduced(palette), tries, watch, start)
                if palettes.size >= size:
                    too_few = size
                size = palettes.size
    run.fraction = 1.0


def precompile_graphs() -> None:
    run_briefly(partial(colour, TRIANGLE, GraphInnParameters()))
    blank_clashes(Adjacency.of(3, TRIANGLE.edges), np.zeros(3, np.int32))


def precompile_constraints() -> None:
    compiling.precompile()
    for weight in None, 1:
        table = {"type": "allowed", "scope": ["a"], "tuples": [[1]], "weight": weight}
        problem = read_csp({"domains": {"a": [1, 2]}, "constraints": [table]}).problem
        assert isinstance(problem, Csp)
        run_briefly(partial(satisfy, problem, InnParameters()))


INN = (
    "Information-based mean-field annealing, for variables with several possible values. Every "
    "variable starts undecided and settles as a temperature falls."
)
ANN = "Conventional mean-field annealing, for variables with several possible values."
_for_models = partial(Engine, rare=True, check=sums.check_domains)
ENGINES = (
    Engine("inn", ("graph",), INN, GraphInnParameters, colour, precompile_graphs),
    Engine("ann", ("graph",), ANN, GraphAnnParameters, colour, precompile_graphs),
    _for_models("inn", ("csp",), INN, InnParameters, satisfy, precompile_constraints),
    _for_models("ann", ("csp",), ANN, AnnParameters, satisfy, precompile_constraints),
)
