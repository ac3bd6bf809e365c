"""`auto` for a cnf: simplify, and backtrack briefly, which settles most tiny formulas."""

from solver.engines.engine import Engine
from solver.engines.exact import dpll
from solver.layouts.clauses import count_broken, normalise
from solver.portfolios.features import Features
from solver.portfolios.parts import in_parts
from solver.portfolios.techniques import uses
from solver.problems import Formula
from solver.problems.parameters import FormulaParameters
from solver.reductions.renumbering import renumbered
from solver.reductions.simplification import PartialAssignment
from solver.run.run import Run
from solver.run.search import Search

MAX_TINY_LITERALS = 1_400
QUICK_BACKTRACKING = 5e6  # It takes about as long to fork and load a solver's process.


def search(formula: Formula, parameters: FormulaParameters, run: Run) -> Search:
    clauses = normalise(formula)
    start = parameters.start(formula.variables, run.rng)
    run.offer("simplify", start, count_broken(clauses, start))
    yield 0.0

    partial = PartialAssignment.of(clauses)
    if not partial.simplify():
        run.refute("simplify")
        run.mark("simplify")
        return
    residue = partial.residue()
    as_given = run
    run, start = run.reduced(residue).unscheduled(), start[residue.free]
    if not len(residue.clauses.origins):
        run.offer("simplify", start, 0)
        run.mark("simplify")
        return
    del partial

    if len(residue.clauses.literals) <= MAX_TINY_LITERALS and uses("cnf.dpll"):
        yield from dpll.decide(residue.clauses, start, run, QUICK_BACKTRACKING)
        yield 0.0  # The driver stops here if that has settled it.
    from solver.portfolios import cnf_residue  # A tiny formula does not wait for its engines.

    # Of the formula as given: simplifying skews the statistics that mark it as random.
    features, clauses = Features.of(clauses), residue.clauses
    yield from cnf_residue.search(formula, parameters, as_given, features, clauses, start, run)


def precompile() -> None:
    from solver.portfolios import cnf_residue

    dpll.precompile()
    cnf_residue.precompile()


ENGINE = Engine(
    name="auto",
    kinds=("cnf",),
    summary="Simplifies, then shares the time between the engines that suit the formula, "
    "Kissat and CaDiCaL among them. The best choice unless you are studying one method.",
    parameters=FormulaParameters,
    search=renumbered(in_parts(search)),
    precompile=precompile,
    complete=True,
)
