"""Tables and `all_different` as rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from solver.layouts.flat import CLASHES
from solver.problems import Constraint
from solver.problems.domains import Value
from solver.reductions.flattening.forms import (
    FALSE,
    TRUE,
    Form,
    Literal,
    Row,
    clause,
    combine,
    count,
)
from solver.reductions.flattening.variables import Variables

MAX_VALUES = 1_000_000  # Of all the operands of an `all_different` that is written value by value.
VALUES_PER_PAIR = 16  # How many of those are as much work as comparing two operands.
MAX_PAIRS = 28  # Past this, an `all_different` is left whole where it may be, which suits CP-SAT.


def table(variables: Variables, constraint: Constraint) -> Iterator[Row]:
    scope = constraint.scope
    written = (tuple(map(variables.equals, scope, row)) for row in constraint.tuples)
    tuples = [row for row in dict.fromkeys(written) if FALSE not in row]
    if constraint.type == "forbidden":
        yield from (clause(~literal for literal in row) for row in tuples)
        return
    builder, listed = variables.builder, [variables.is_listed(each) for each in scope]
    if len(scope) == 2 and all(listed) and tuples:
        supports = [[row[1] for row in tuples], [row[0] for row in tuples]]
    else:
        matches = [builder.holds(Row(count(row), len(row), None)) for row in tuples]
        yield clause(matches)
        supports = [matches] * len(scope) if len(scope) > 1 else []
    # Each value needs a tuple that has it. This lets propagation see all that a table rules out.
    for place, supporters in enumerate(supports):
        if listed[place]:
            by_value = defaultdict(list)
            for row, supporter in zip(tuples, supporters, strict=True):
                by_value[row[place]].append(supporter)
            for index in range(builder.sizes[scope[place]]):
                chosen = builder.indicator(scope[place], index)
                yield clause([~chosen, *by_value[chosen]])


def different_values(variables: Variables, scope: Sequence[int]) -> Iterator[Row]:
    """`all_different` over variables, of which some may hold text."""
    listed = [each for each in scope if variables.is_listed(each)]
    wide = [each for each in scope if not variables.is_listed(each)]
    takers = defaultdict(list)
    for variable in listed:
        for index, value in enumerate(variables.domains[variable]):
            takers[value].append(variables.builder.indicator(variable, index))
    for value, literals in takers.items():
        literals.extend(variables.equals(variable, value) for variable in wide)
    yield from _at_most_one_each(takers, 0 if wide else len(scope))
    yield from different_numbers(variables, [variables.number(each) for each in wide], whole=False)


def different_numbers(variables: Variables, forms: Sequence[Form], whole: bool) -> Iterator[Row]:
    builder, pairs = variables.builder, len(forms) * (len(forms) - 1) // 2
    scope = [variables.sole_variable(form) for form in forms]
    if all(each is not None or not form.terms for each, form in zip(scope, forms, strict=True)):
        values = sum(builder.sizes[each] for each in scope if each is not None)
        if values <= min(MAX_VALUES, VALUES_PER_PAIR * pairs):
            takers: dict[Value, list[Literal]] = defaultdict(list)
            for variable, form in zip(scope, forms, strict=True):
                if variable is None:
                    takers[form.constant].append(TRUE)
                    continue
                for index, value in enumerate(variables.table_of(form, variable)):
                    takers[value].append(builder.indicator(variable, index))
            yield from _at_most_one_each(takers, len(forms))
            return
    if whole and pairs > MAX_PAIRS:
        operands = [Row(form, None, None) for form in forms]
        yield Row(Form({builder.operation(CLASHES, operands, (0, len(forms) - 1)): 1}), None, 0)
        return
    for pair in combinations(forms, 2):
        yield clause([~builder.holds(Row(combine(pair, (1, -1)), 0, 0))])


def _at_most_one_each(takers: dict[Value, list[Literal]], operands: int) -> Iterator[Row]:
    """With no more values than operands, every value is needed, as in Sudoku."""
    least = 1 if len(takers) == operands else None
    return (Row(count(literals), least, 1) for literals in takers.values())
