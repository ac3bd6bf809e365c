"""`kissat`: clause learning by Kissat, a solver by Biere and others, in a child process."""

import numpy as np

from solver.engines.engine import Engine, run_briefly
from solver.engines.exact.children.child import Child, warm_parent
from solver.layouts.clauses import count_broken, normalise
from solver.problems import Formula
from solver.problems.parameters import FormulaParameters
from solver.reductions.renumbering import renumbered
from solver.run.run import Run
from solver.run.search import Search

PROGRAM, NAME = f"{__package__}.children.kissat", "Kissat"


def decide(formula: Formula, run: Run, seed: int = 0) -> Search:
    """Find a model or refute the formula. The trace gets a row at the start and one at the end."""
    run.mark("kissat")
    with Child.of(PROGRAM, NAME) as child:
        reply, model, _ = yield from child.ask(
            "solve",
            np.insert(formula.literals, formula.starts[1:].astype(np.int64), 0).tobytes(),
            variables=formula.variables,
            seed=seed,
        )
    if reply["satisfiable"]:
        run.offer("kissat", np.frombuffer(model, np.uint8), 0)
    else:
        run.refute("kissat")
    run.mark("kissat")


def search(formula: Formula, parameters: FormulaParameters, run: Run) -> Search:
    # Kissat shows no assignment until it has a model, so the start stands in till then.
    start = parameters.start(formula.variables, run.rng)
    run.offer("kissat", start, count_broken(normalise(formula), start))
    yield 0.0
    yield from decide(formula, run, int(run.rng.integers(2**30)))


def warm_up() -> None:
    """Start Kissat's parent process now, so that no job waits for it."""
    warm_parent(PROGRAM, NAME)


ENGINE = Engine(
    name="kissat",
    kinds=("cnf",),
    summary="Kissat, a complete solver by Biere and others, from python-sat. "
    "Proves UNSATISFIABLE, and is best on hard structured formulas.",
    parameters=FormulaParameters,
    search=renumbered(search),
    precompile=lambda: run_briefly(
        lambda run: search(Formula.of([[1]]), FormulaParameters(), run), slices=1
    ),
    complete=True,
)
