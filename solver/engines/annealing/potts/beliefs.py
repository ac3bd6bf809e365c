"""The moments of every column and sum of a flat model, given the chances of its variables."""

import math
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float32s, Int64s, Number, Records, UInt8s, UInt32s
from solver.engines.annealing.potts import moments
from solver.engines.annealing.potts.groups import Groups
from solver.engines.annealing.potts.moments import MOMENTS, Moments, log_chance_within, log_of, read
from solver.kernels.jit import inline, signed, subroutine
from solver.kernels.lists import nth, span
from solver.model.flat import Flat
from solver.problems import HARD
from solver.problems.nodes import CHOICE, MAXIMUM, PRODUCT, QUOTIENT, REMAINDER, WITHIN


class Beliefs(NamedTuple):
    groups: Groups
    chances: Float32s  # The neurons' own, where variable i's begin at `starts[i]`.
    starts: Int64s
    of_columns: Records  # The MOMENTS that each column now adds to its sums.
    of_groups: Records
    of_sums: Records
    queue: UInt32s  # A ring of the operations whose sums have changed.
    is_queued: UInt8s
    ends: Int64s  # How many have ever been taken from the queue, and put in it.
    informed: bool  # INN rather than ANN.
    price: float  # The energy of one unit of cost.

    @classmethod
    def empty(cls, flat: Flat, informed: bool, price: float) -> Self:
        groups, columns = Groups.of(flat), len(flat.lows)
        return cls(
            groups,
            chances=np.zeros(0, np.float32),
            starts=np.zeros(0, np.int64),
            of_columns=np.zeros(columns, MOMENTS),
            of_groups=np.zeros(len(groups.sums.items), MOMENTS),
            of_sums=np.zeros(len(flat.weights), MOMENTS),
            queue=np.zeros(columns + 1, np.uint32),
            is_queued=np.zeros(columns, np.uint8),
            ends=np.zeros(2, np.int64),
            informed=informed,
            price=price,
        )


@subroutine
def energy_of(flat: Flat, beliefs: Beliefs, each: int) -> float:
    """What a row, or the objective, adds to the energy."""
    if each == len(flat.weights) - 1:
        return float(beliefs.price * beliefs.of_sums[each].mean)
    least, most = float(flat.mins[each]), float(flat.maxes[each])
    holds = log_chance_within(read(beliefs.of_sums[each]), least, most)
    if flat.weights[each] != HARD:
        return float(-beliefs.price * flat.weights[each] * math.expm1(holds))
    return -holds if beliefs.informed else -math.expm1(holds)


@subroutine
def set_column(flat: Flat, beliefs: Beliefs, column: int, new: Moments, weigh: np.bool_) -> float:
    """Change what a column adds to its sums. With `weigh`, returns the change of the energy."""
    old, change = read(beliefs.of_columns[column]), 0.0
    moments.write(beliefs.of_columns[column], new)
    for at in span(flat.uses.starts, column):
        each, coefficient = signed(flat.uses.items[at]), float(flat.use_coefficients[at])
        weighed = weigh and each >= flat.operands[-1]
        change -= energy_of(flat, beliefs, each) if weighed else 0.0
        _replace(flat, beliefs, each, old, new, coefficient)
        change += energy_of(flat, beliefs, each) if weighed else 0.0
    return change


@subroutine
def set_variable(flat: Flat, beliefs: Beliefs, variable: int, chances: Float32s) -> None:
    """Give a variable's terms their moments. With no chances, take them out of their sums."""
    mean = square = 0.0
    for index, chance in enumerate(chances):
        mean, square = mean + index * chance, square + index * index * chance
    new = moments.of_constant(0.0)
    if len(chances):
        ends = log_of(chances[0]), log_of(chances[-1])
        new = mean, max(square - mean * mean, 0.0), 0.0, len(chances) - 1.0, ends[0], ends[1]
    set_column(flat, beliefs, variable, new, np.bool_(False))
    for group in span(beliefs.groups.sums.starts, variable):
        old = read(beliefs.of_groups[group])
        new = _of_group(beliefs.groups, group, chances) if len(chances) else new
        moments.write(beliefs.of_groups[group], new)
        _replace(flat, beliefs, signed(beliefs.groups.sums.items[group]), old, new, 1.0)
    update_operations(flat, beliefs, np.bool_(False))


@subroutine
def update_operations(flat: Flat, beliefs: Beliefs, weigh: np.bool_) -> float:
    change = 0.0
    while beliefs.ends[0] < beliefs.ends[1]:
        column = signed(beliefs.queue[beliefs.ends[0] % len(beliefs.queue)])
        beliefs.ends[0] += 1
        beliefs.is_queued[column] = False
        change += set_column(flat, beliefs, column, _of_operation(flat, beliefs, column), weigh)
    return change


@inline
def enqueue(beliefs: Beliefs, column: Number) -> None:
    if not beliefs.is_queued[column]:
        beliefs.is_queued[column] = True
        beliefs.queue[beliefs.ends[1] % len(beliefs.queue)] = column
        beliefs.ends[1] += 1


@inline
def _replace(
    flat: Flat, beliefs: Beliefs, each: int, old: Moments, new: Moments, coefficient: float
) -> None:
    moments.add(beliefs.of_sums[each], old, coefficient, -1.0)
    moments.add(beliefs.of_sums[each], new, coefficient, 1.0)
    if each < flat.operands[-1]:
        enqueue(beliefs, flat.owners[each])


@inline
def _of_group(groups: Groups, group: Number, chances: Float32s) -> Moments:
    places = span(groups.indices.starts, group)
    partial = len(places) < len(chances)  # Then the values without an indicator add 0.
    low, high = (0.0, 0.0) if partial else (np.inf, -np.inf)
    mean, square, rest = 0.0, 0.0, 1.0
    for at in places:
        chance, coefficient = chances[groups.indices.items[at]], groups.coefficients[at]
        mean, square = mean + chance * coefficient, square + chance * coefficient**2
        low, high, rest = min(low, coefficient), max(high, coefficient), rest - chance
    at_low, at_high = rest * (low == 0), rest * (high == 0)
    for at in places:
        at_low += chances[groups.indices.items[at]] * (groups.coefficients[at] == low)
        at_high += chances[groups.indices.items[at]] * (groups.coefficients[at] == high)
    return mean, max(square - mean * mean, 0.0), low, high, log_of(at_low), log_of(at_high)


@inline
def _of_operation(flat: Flat, beliefs: Beliefs, column: int) -> Moments:
    operation, first = flat.operations[column], signed(flat.operands[column])
    sums = beliefs.of_sums
    operand = read(sums[first])
    if operation == WITHIN and _is_equation_of_two(flat, first):
        return moments.of_condition(_chance_of_equation(flat, beliefs, first))
    if operation == WITHIN:
        least, most = float(flat.mins[first]), float(flat.maxes[first])
        return moments.of_condition(math.exp(log_chance_within(operand, least, most)))
    mean, variance = operand[0], operand[1]
    if operation == CHOICE:
        mean, variance = moments.of_choice(mean, read(sums[first + 1]), read(sums[first + 2]))
    elif operation == MAXIMUM:
        for each in range(first + 1, signed(flat.operands[column + 1])):
            mean, variance = moments.of_maximum(mean, variance, read(sums[each]))
    elif operation == PRODUCT:
        mean, variance = moments.of_product(operand, read(sums[first + 1]))
    elif QUOTIENT <= operation <= REMAINDER:
        mean, variance = moments.of_division(operand, read(sums[first + 1]), operation == REMAINDER)
    else:
        raise ValueError("a flat model has an operation that was to be decomposed")
    return moments.of_normal(mean, variance, float(flat.lows[column]), float(flat.highs[column]))


@inline
def _is_equation_of_two(flat: Flat, each: int) -> bool:
    """Such as `a == b + 1`. A normal distribution could not tell which values clash."""
    columns = nth(flat.terms, each)
    is_pair = len(columns) == 2 and max(columns[0], columns[1]) < len(flat.sizes)
    return is_pair and flat.mins[each] == flat.maxes[each]


@inline
def _chance_of_equation(flat: Flat, beliefs: Beliefs, each: int) -> float:
    """Each value of one variable leaves at most one for the other."""
    one, other = signed(flat.terms.starts[each]), signed(flat.terms.starts[each]) + 1
    if beliefs.of_columns[flat.terms.items[other]]["variance"] == 0:  # Then its loop is short.
        one, other = other, one
    variable, partner = flat.terms.items[one], flat.terms.items[other]
    _, _, low, high, _, _ = read(beliefs.of_columns[variable])
    chance = 0.0
    for index in range(int(low), int(high) + 1):
        needed = flat.mins[each] - flat.coefficients[one] * index
        match, rest = divmod(needed, flat.coefficients[other])
        if not rest:
            chance += _chance_of(beliefs, variable, index) * _chance_of(beliefs, partner, match)
    return min(chance, 1.0)


@inline
def _chance_of(beliefs: Beliefs, variable: Number, index: int) -> float:
    """While a value is supposed, the variable's column has only that one."""
    _, _, low, high, _, _ = read(beliefs.of_columns[variable])
    if not low <= index <= high:
        return 0.0
    return 1.0 if low == high else float(beliefs.chances[beliefs.starts[variable] + index])
