"""Flatten a whole model, one constraint at a time."""

from collections.abc import Iterator

from solver.layouts.flat import Flat
from solver.problems import Constraint, Csp
from solver.problems.constraints import AnyConstraint, Linear, Rule
from solver.problems.expressions import Variable
from solver.reductions.flattening import tables
from solver.reductions.flattening.expressions import Translator
from solver.reductions.flattening.forms import Row, clause, combine
from solver.reductions.flattening.variables import Variables
from solver.run.search import SLICE, Computing

PER_ROW, PER_TERM = 10_000, 1_000  # Nanoseconds.


def flatten(problem: Csp, by_pairs: bool = False) -> Computing[Flat]:
    """With `by_pairs`, no `all_different` is left whole, as a column of CLASHES."""
    translator = Translator(Variables(problem.domains), by_pairs)
    builder, costs, spent = translator.builder, [], 0
    for place, constraint in enumerate(problem.constraints):
        if constraint.weight == 0:
            continue
        soft_rows = []
        for row in _rows(constraint, translator):
            if constraint.weight is None:
                builder.require(row, place)
            else:
                soft_rows.append(row)
            spent += PER_ROW + PER_TERM * len(row.form.terms)
            if spent > SLICE:
                yield spent
                spent = 0
        if constraint.weight:
            whole = soft_rows if len(soft_rows) == 1 else [clause([translator.all_hold(soft_rows)])]
            costs.append(builder.prefer(whole[0], place, constraint.weight))
    if objective := problem.objective:
        form = translator.number(objective.expression)
        costs.append(form.times(objective.sign, -objective.floor))
    return builder.finish(combine(costs, [1] * len(costs)))


def _rows(constraint: AnyConstraint, translator: Translator) -> Iterator[Row]:
    hard = constraint.weight is None
    match constraint:
        case Rule(expression):
            yield from translator.rows(expression, hard)
        case Linear(scope, coefficients, least, most):
            yield Row(combine(map(translator.variables.number, scope), coefficients), least, most)
        case Constraint("all_different", scope):
            yield from translator.all_different([Variable(each) for each in scope], hard)
        case Constraint():
            yield from tables.table(translator.variables, constraint)
