"""The model that a pseudo-Boolean file stands for."""

from functools import partial

import numpy as np

from solver.arrays import Int32s, Int64s, Records
from solver.kernels.jit import kernel, signed, subroutine
from solver.kernels.references import refer
from solver.limits import MAX_LITERALS
from solver.model.builder import Builder, Term, add_root, bounds, push, read, scaled, top, write
from solver.model.logic import all_of, negated, require, within
from solver.model.sums import indicator, total
from solver.problems import HARD, Csp
from solver.problems.csp import Goal
from solver.problems.domains import BOOL
from solver.problems.members import Members
from solver.problems.nodes import NONE, TERM
from solver.problems.sums import NO_MIN, Sums


def model_of(names: tuple[str, ...], sums: Sums, labels: dict[int, str]) -> Csp:
    products, floor = sums.products, np.zeros(1, np.int64)
    columns = np.zeros(len(names) + products.clauses, TERM)
    columns["node"][: len(names)], columns["coefficient"] = np.arange(len(names)), 1
    rows = np.column_stack([sums.mins, sums.maxes, sums.weights])
    terms = np.append(sums.starts, len(sums.columns)), sums.columns, sums.coefficients
    most = NO_MIN if sums.max_cost is None else sums.max_cost
    builder = Builder.of(np.full(len(names), 2), len(sums.columns) // 2)
    for step in (
        partial(_add_products, products.literals, products.starts.astype(np.int64), columns),
        partial(_add_rows, terms, rows, columns),
        partial(_add_costs, terms, columns, most, sums.sign, floor),
    ):
        builder = builder.completed(step, MAX_LITERALS)
    hard = np.append(sums.weights == HARD, np.ones(int(sums.max_cost is not None), bool))
    arities, places = np.zeros(len(hard), np.int64), np.arange(len(hard))
    goal = Goal(sums.sign or 1, floor.item() + sums.sign * sums.constant, 0)
    return Csp(
        names,
        (BOOL,) * len(names),
        builder.finish(),
        Members(labels, hard, arities, places, places[:0], []),
        goal if sums.sign or not hard.all() else None,
        sums,
    )


@kernel
def _add_products(literals: Int32s, starts: Int64s, columns: Records, builder: Builder) -> None:
    b = refer(builder)
    tally = b.tally[0]
    while tally["done"] < len(starts) - 1 and not tally["fault"]:
        for literal in literals[starts[tally["done"]] : starts[tally["done"] + 1]]:
            push(b, indicator(b, signed(abs(literal) - 1), signed(literal > 0)))
        write(columns, len(b.groups) + tally["done"], all_of(b, 0))
        tally["done"] += not tally["fault"]


@subroutine
def _sum(b: Builder, terms: tuple[Int64s, Int32s, Int64s], columns: Records, row: int) -> Term:
    (starts, used, coefficients), base = terms, top(b)
    for at in range(starts[row], starts[row + 1]):
        push(b, scaled(b, read(columns, signed(used[at])), coefficients[at], 0))
    return total(b, base)


@kernel
def _add_rows(
    terms: tuple[Int64s, Int32s, Int64s], rows: Int64s, columns: Records, builder: Builder
) -> None:
    b = refer(builder)
    tally = b.tally[0]
    for row in range(tally["done"], len(rows)):
        roots, holds = (
            tally["roots"],
            within(b, _sum(b, terms, columns, row), rows[row, 0], rows[row, 1]),
        )
        if rows[row, 2] == HARD:
            require(b, holds, row)
        else:
            add_root(b, negated(holds), row, rows[row, 2])
        if tally["fault"]:
            tally["done"], tally["roots"] = row, roots
            return


@kernel
def _add_costs(
    terms: tuple[Int64s, Int32s, Int64s],
    columns: Records,
    max_cost: int,
    sign: int,
    floor: Int64s,
    builder: Builder,
) -> None:
    b = refer(builder)
    tally, rows = b.tally[0], len(terms[0]) - 2
    roots = tally["roots"]
    if max_cost != NO_MIN:
        for at in range(roots):
            push(b, scaled(b, read(b.roots, at), max(b.roots[at]["weight"], 0), 0))
        require(b, within(b, total(b, 0), 0, max_cost), rows)
    objective = scaled(b, _sum(b, terms, columns, rows), sign, 0)
    floor[0] = bounds(b, objective)[0]
    add_root(b, scaled(b, objective, 1, -floor[0]), NONE, 1)
    tally["roots"] = roots if tally["fault"] else tally["roots"]
