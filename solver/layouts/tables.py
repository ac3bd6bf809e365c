"""A constraint problem as the engines want it.

A slot is one value of one variable. Every constraint is a list of rows, and a row is a list of
slots: a tuple of a table, or the slots of an `all_different` that stand for the same value.
"""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, filterfalse, product
from math import prod
from operator import itemgetter
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
import orjson

from solver.arrays import Int32s, Int64s, UInt8s, UInt32s
from solver.kernels.jit import kernel
from solver.kernels.lists import Lists, nth, owners_of, starts_of
from solver.problems import Csp
from solver.problems.domains import Domain, Value

# DIFFERENT holds if no row has two of its slots chosen. ALLOWED holds if some row has all of its
# slots chosen, and FORBIDDEN if no row has.
DIFFERENT, ALLOWED, FORBIDDEN = range(3)

Rows: TypeAlias = list[Any]  # Each is a sequence of slots.
MAX_LISTED = 100_000  # The values of all ranges together.


class Constraint(NamedTuple):
    type: str
    scope: list[int]
    tuples: list[tuple[Value, ...]]


def tables_of(problem: Csp) -> list[Constraint] | None:
    """The constraints of a model that is written as nothing but hard tables and `all_different`."""
    ranges = sum(len(each) for each in problem.domains if isinstance(each, range))
    if problem.minimised or ranges > MAX_LISTED or not isinstance(problem.source, bytes):
        return None
    written = orjson.loads(problem.source)["constraints"]
    if len(written) != problem.clauses or not all("scope" in each for each in written):
        return None
    scopes = ([problem.positions[name] for name in each["scope"]] for each in written)
    return [
        Constraint(each["type"], scope, list(map(tuple, each.get("tuples") or ())))
        for each, scope in zip(written, scopes, strict=True)
    ]


class Tables(NamedTuple):
    first_slots: Int64s  # Each variable's first slot, and then the number of slots.
    first_rows: Int64s  # Each constraint's first row, and then the number of rows.
    variable_of: UInt32s  # By slot.
    constraint_of: UInt32s  # By row.
    types: UInt8s
    rows: Lists
    rows_with: Lists  # For each slot, the rows that hold it.
    allowed_tables: Int32s  # How many tables of type ALLOWED each variable is in.
    coupling: float  # How strongly a variable is tied to the others: see `_coupling`.

    @classmethod
    def of(cls, domains: Sequence[Domain], constraints: list[Constraint]) -> Self:
        first_slots = starts_of([len(domain) for domain in domains]).astype(np.int64)
        slots = [
            {value: first + i for i, value in enumerate(domain)}
            for first, domain in zip(first_slots.tolist(), domains, strict=False)
        ]
        items, lengths, counts, types, coupling = array("I"), array("I"), [], [], 0.0
        allowed_tables = np.zeros(len(domains), np.int32)
        for constraint in constraints:
            kind, rows = _rows(constraint, slots)
            items.extend(chain.from_iterable(rows))
            lengths.extend(map(len, rows))
            counts.append(len(rows))
            types.append(kind)
            scope = list(set(constraint.scope))
            coupling += _coupling(kind, [len(slots[variable]) for variable in scope], len(rows))
            if kind == ALLOWED:
                allowed_tables[scope] += 1
        lists = Lists(np.array(items, np.uint32), starts_of(lengths))
        first_rows = starts_of(counts).astype(np.int64)
        return cls(
            first_slots=first_slots,
            first_rows=first_rows,
            variable_of=owners_of(first_slots),
            constraint_of=owners_of(first_rows),
            types=np.array(types, np.uint8),
            rows=lists,
            rows_with=lists.inverted(first_slots[-1]),
            allowed_tables=allowed_tables,
            coupling=coupling / max(len(domains), 1),
        )

    @property
    def sizes(self) -> Int64s:
        """The size of each variable's domain."""
        return np.diff(self.first_slots)


@kernel
def count_broken(tables: Tables, values: Int32s) -> int:
    broken = 0
    for constraint, kind in enumerate(tables.types):
        hit = False
        for row in range(tables.first_rows[constraint], tables.first_rows[constraint + 1]):
            slots, chosen = nth(tables.rows, row), 0
            for slot in slots:
                variable = tables.variable_of[slot]
                chosen += slot == tables.first_slots[variable] + values[variable]
            hit |= chosen > 1 if kind == DIFFERENT else chosen == len(slots)
        broken += hit != (kind == ALLOWED)
    return broken


def _rows(constraint: Constraint, slots: list[dict[Value, int]]) -> tuple[int, Rows]:
    """Repeated tuples are merged, and those that no assignment could match are left out."""
    scope = [slots[variable] for variable in constraint.scope]
    if constraint.type == "all_different":
        alike = defaultdict(list)
        for value, slot in chain.from_iterable(domain.items() for domain in scope):
            alike[value].append(slot)
        return DIFFERENT, list(alike.values())
    allowed, tuples = constraint.type == "allowed", constraint.tuples
    if 2 * len(tuples) > prod(map(len, scope)):  # The tuples that it leaves out are fewer.
        allowed, tuples = not allowed, list(filterfalse(set(tuples).__contains__, product(*scope)))
    columns = [map(domain.get, map(itemgetter(i), tuples)) for i, domain in enumerate(scope)]
    written = zip(*columns, strict=True) if scope else tuples
    rows: Rows = [row for row in dict.fromkeys(written) if None not in row]
    if (arity := len(set(constraint.scope))) < len(scope):
        rows = [tuple(set(row)) for row in rows if len(set(row)) == arity]
    return ALLOWED if allowed else FORBIDDEN, rows


def _coupling(kind: int, sizes: list[int], rows: int) -> float:
    """How much a constraint's fields vary when undecided neurons are nudged, summed over its scope.

    For a variable of a random table that holds with chance h, among others that have c
    combinations of values, that is (arity - 1)(1 - h) / hc. An `all_different` counts as its pairs.
    """
    sizes = [size for size in sizes if size > 1]
    if kind == DIFFERENT:
        return (len(sizes) - 1) * sum(1 / (size * (size - 1)) for size in sizes)
    cells = prod(sizes)
    holding = rows if kind == ALLOWED else cells - rows
    return (len(sizes) - 1) * sum(sizes) * (cells - holding) / (holding * cells) if holding else 0
