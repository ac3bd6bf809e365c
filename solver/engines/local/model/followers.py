"""Find the variables that are no decisions, because their rows say what they must be.

One kind is defined by an equation. The other has a price, and is pushed against it by rows in which
no other variable is, as a makespan is. A variable that is only in hard inequalities, such as a flag
for the order of two tasks, counts as having a price. The two slacks of one equation are partners.
"""

import numpy as np

from solver.arrays import Int32s, Int64s, Records, UInt8s
from solver.engines.local.model.state import DECIDED, FOLLOWS_HIGH, FOLLOWS_LOW, HARD_ROW, SCHEDULED
from solver.kernels.jit import kernel, signed, subroutine
from solver.kernels.lists import span
from solver.kernels.references import refer
from solver.model.flat import Flat
from solver.model.rebuilding import depends_on, polarities
from solver.problems.nodes import NONE, UNLIMITED


def find_followers(flat: Flat, sums: Records, roles: UInt8s) -> Int32s:
    """Sets their roles, and makes them the owners of their rows. Returns the partners."""
    columns, rows, prices = flat.terms.items, flat.terms.owners(), flat.prices()
    is_free = np.zeros(len(prices), bool)
    is_free[: flat.variables] = (roles == DECIDED) & (flat.indicators == NONE) & (flat.sizes > 1)
    is_free[_in_feedback(flat, sums, roles)] = False
    places = np.flatnonzero(is_free[columns] & (sums["kind"] == HARD_ROW)[rows])
    columns, rows, coefficients = columns[places], rows[places], flat.coefficients[places]
    least, most = sums["least"][rows], sums["most"][rows]
    is_open = (least == -UNLIMITED) | (most == UNLIMITED)
    is_loose = (np.bincount(columns[is_open], minlength=len(prices)) == flat.uses.lengths)[columns]
    pull = np.sign(coefficients) * (np.sign(prices[columns]) + is_loose)
    is_pushed = np.where(pull > 0, least > -UNLIMITED, (pull < 0) & (most < UNLIMITED))
    priced, loose = (
        np.bincount(rows[is_pushed & each], minlength=len(sums))[rows]
        for each in (~is_loose, is_loose)
    )
    pushed = priced + is_loose * loose
    is_slack = (least == most) & (prices[columns] > 0) & (flat.uses.lengths[columns] == 2)
    slacks = np.bincount(rows[is_slack], minlength=len(sums))[rows]
    balance = np.bincount(rows[is_slack], coefficients[is_slack], len(sums))[rows]
    is_pair = is_slack & (slacks == 2) & (balance == 0) & (flat.sizes[columns] > 2)
    is_pair &= np.bincount(rows[is_pair], minlength=len(sums))[rows] == 2
    partners = np.full(flat.variables, NONE, np.int32)
    one, other = columns[is_pair].reshape(-1, 2).T
    partners[one], partners[other] = other, one

    is_shared = np.zeros(len(prices), bool)
    is_shared[columns[is_pushed & (pushed > 1) & ~is_pair]] = True
    is_pushed &= ~is_shared[columns]
    widest = np.zeros(len(sums), np.int64)
    np.maximum.at(widest, rows, flat.sizes[columns])
    is_defined = (
        (least == most) & (np.abs(coefficients) == 1) & (flat.sizes[columns] == widest[rows])
    )
    is_defined &= (flat.sizes[columns] > 2) | (flat.terms.lengths[rows] == 2)

    order = np.flatnonzero(is_pushed)[np.lexsort((columns[is_pushed], is_loose[is_pushed]))]
    chosen = np.append(np.flatnonzero(is_defined & (partners[columns] == NONE)), order)
    groups = np.append(-1 - np.arange(len(chosen) - len(order)), columns[order])
    claims = np.column_stack([groups, columns[chosen], rows[chosen], prices[columns[chosen]]])
    marks = np.zeros(len(prices), np.uint8)
    _adopt(flat, claims, sums, roles, partners, marks, np.zeros(len(sums) + 1, np.int64))
    return partners


def _in_feedback(flat: Flat, sums: Records, roles: UInt8s) -> Int64s:
    """The variables that a schedule reads, and that share a hard row with one of its times."""
    probes = flat.dag.roots[flat.dag.roots["weight"] == 0]
    if not len(probes):
        return np.zeros(0, np.int64)
    probes["weight"] = 1
    is_read = polarities(flat.dag._replace(roots=probes))[: flat.variables]
    timed = depends_on(flat.dag, np.flatnonzero(roles == SCHEDULED))
    is_timed = np.append(roles == SCHEDULED, False)[flat.variable_of]
    is_timed[len(is_timed) - len(flat.computed) :] = timed[flat.computed]
    columns, rows = flat.terms.items, flat.terms.owners()
    is_shared = np.isin(rows, rows[is_timed[columns]]) & (sums["kind"] == HARD_ROW)[rows]
    return np.intersect1d(np.flatnonzero(is_read), columns[is_shared])


@kernel
def _adopt(
    model: Flat,
    claims: Int64s,
    sums: Records,
    roles: UInt8s,
    partners: Int32s,
    is_input: UInt8s,
    stack: Int64s,
) -> None:
    """Each group of claims is a variable with its rows. None may follow from its own follower."""
    flat, first = refer(model), 0
    while first < len(claims):
        variable, end, is_possible = claims[first, 1], first, True
        while end < len(claims) and claims[end, 0] == claims[first, 0]:
            is_possible &= sums[claims[end, 2]]["owner"] == NONE
            end += 1
        if is_possible and roles[variable] == DECIDED and not is_input[variable]:
            partner = signed(partners[variable])
            for at in range(first, end):
                _mark_inputs(flat, claims[at, 2], variable, partner, is_input, stack)
            for at in range(first, first if is_input[variable] else end):
                sums[claims[at, 2]]["owner"] = variable
                roles[variable] = FOLLOWS_HIGH if claims[at, 3] < 0 else FOLLOWS_LOW
                if partner != NONE:
                    roles[partner] = FOLLOWS_LOW
        first = end


@subroutine
def _mark_inputs(
    flat: Flat, row: int, variable: int, partner: int, is_input: UInt8s, stack: Int64s
) -> None:
    stack[0], height = row, 1
    while height:
        height -= 1
        each = stack[height]
        for at in span(flat.terms.starts, each):
            column = signed(flat.terms.items[at])
            if not is_input[column] and (each != row or column not in (variable, partner)):
                is_input[column] = True
                for operand in span(flat.operands, column):
                    stack[height] = operand
                    height += 1
