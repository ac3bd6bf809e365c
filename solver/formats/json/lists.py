"""Clauses given as lists of integers, checked and packed a block at a time."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from solver.arrays import Int32s, UInt32s
from solver.errors import InputError, excerpt
from solver.formats.reading import Reading, counted, past_limit, too_high
from solver.limits import Limits
from solver.problems import Formula

CLAUSES_AT_ONCE = 2**13  # A few milliseconds of holding the GIL.
EXAMPLE = '{"clauses": [[1, -2], [2]]}'
JSON_WORDS = {True: "true", False: "false", None: "null"}


class PackedClauses:
    def __init__(
        self,
        limits: Limits,
        place: Callable[[int], str] = "clauses[{}]".format,
        example: str = EXAMPLE,
    ) -> None:
        self.place = place  # Where a clause stands in the document.
        self._example = example
        self._limits = limits
        self._literals = bytearray()
        self._lengths = bytearray()
        self.count = 0

    def extend(self, clauses: object) -> None:
        if not isinstance(clauses, list | tuple | np.ndarray):
            raise InputError(f"`clauses` is {_shown(clauses)}. Give lists, as in {EXAMPLE}.")
        for first in range(0, len(clauses), CLAUSES_AT_ONCE):
            self._add(clauses[first : first + CLAUSES_AT_ONCE])

    def _add(self, clauses: Any) -> None:
        limits = self._limits
        if not all(map(_is_list, set(map(type, clauses)))):
            self.refuse(clauses)
        flat = list(chain.from_iterable(clauses))
        if not all(map(_is_integer, set(map(type, flat)))):
            self.refuse(clauses)
        if flat and not -limits.max_variables <= min(flat) <= max(flat) <= limits.max_variables:
            self.refuse(clauses)
        self.add_arrays(np.array(flat, np.int32), np.fromiter(map(len, clauses), np.uint32))

    def add_arrays(self, literals: Int32s, lengths: UInt32s) -> None:
        self.count += len(lengths)
        if max(len(self._literals) // 4 + len(literals), self.count) > self._limits.max_literals:
            raise past_limit("The formula is too large", self._limits, "max_literals")
        self._literals.extend(literals.data)
        self._lengths.extend(lengths.data)

    def refuse(self, clauses: Sequence[Any]) -> None:
        """Raise for the first fault, which the quicker tests cannot place."""
        for m, clause in enumerate(clauses, self.count):
            if not _is_list(type(clause)):
                fault = f"`{self.place(m)}` is {_shown(clause)}"
                raise InputError(f"{fault}. Each clause is a list, as in {self._example}.")
            for i, literal in enumerate(clause):
                fault = f"`{self.place(m)}[{i}]` is {_shown(literal)}"
                if not _is_integer(type(literal)):
                    raise InputError(f"{fault}. A literal is an integer, such as 3 or -3.")
                if abs(int(literal)) > self._limits.max_variables:
                    raise too_high(fault, abs(int(literal)), self._limits)

    def arrays(self) -> tuple[Int32s, UInt32s]:
        """All literals in a row, and the length of each clause."""
        return np.frombuffer(self._literals, np.int32), np.frombuffer(self._lengths, np.uint32)


def read_lists(clauses: object, declared: Any, limits: Limits) -> Reading:
    if declared is not None and not (_is_integer(type(declared)) and declared >= 0):
        raise InputError(f"`variables` is {_shown(declared)}. Give a count, or leave it out.")
    if declared and declared > limits.max_variables:
        raise too_high(f"`variables` is {excerpt(declared)}", declared, limits)
    packed = clauses if isinstance(clauses, PackedClauses) else PackedClauses(limits)
    if packed is not clauses:
        packed.extend(clauses)
    literals, lengths = _without_final_zeros(packed)
    starts = np.zeros(len(lengths) + 1, np.uint32)
    np.cumsum(lengths, dtype=np.uint32, out=starts[1:])
    highest = int(max(literals.max(initial=0), -literals.min(initial=0)))
    formula = Formula(max(highest, int(declared or 0)), literals, starts)
    if declared is None or declared >= highest:
        return Reading(formula)
    used = counted(highest, "variable")
    return Reading(formula, (f"`variables` says {declared}, but the clauses have {used}.",))


def _is_integer(cls: type) -> bool:
    return issubclass(cls, int | np.integer) and cls is not bool


def _is_list(cls: type) -> bool:
    return issubclass(cls, list | tuple | set | frozenset | range | np.ndarray)


def _shown(value: object) -> str:
    return JSON_WORDS[value] if value is None or isinstance(value, bool) else excerpt(value)


def _without_final_zeros(packed: PackedClauses) -> tuple[Int32s, UInt32s]:
    """Clauses may end in 0 as in DIMACS, if they all do."""
    literals, lengths = packed.arrays()
    is_zero = literals == 0
    if not is_zero.any():
        return literals, lengths
    ends = np.cumsum(lengths, dtype=np.int64)
    if lengths.all() and is_zero[ends - 1].all():
        is_zero[ends - 1] = False
        if not is_zero.any():
            return literals[literals != 0], lengths - np.uint32(1)
    position = int(is_zero.argmax())
    m = int(np.searchsorted(ends, position, "right"))
    raise InputError(
        f"`{packed.place(m)}[{position - ends[m] + lengths[m]}]` is 0, which is not a literal. "
        "Count variables from 1, and end either every clause with 0 or none."
    )
