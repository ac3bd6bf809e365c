"""Clauses, written one at a time, and gates whose outputs the clauses define in both directions."""

from array import array
from collections.abc import Collection, Iterable, Sequence
from itertools import combinations, product

import numpy as np

from solver.arrays import Int32s
from solver.kernels.lists import starts_of
from solver.problems import Formula

TRUE, FALSE = 1, -1  # Variable 1 is a constant, so that no gate needs a case for one.
DEFINITION = -1  # The owner of a clause that belongs to no constraint.
MAX_PAIRWISE = 5


class Circuit:
    def __init__(self) -> None:
        self.variables = 1
        self._literals, self._lengths, self._owners = array("i"), array("I"), array("i")

    @property
    def size(self) -> int:
        """The literals written since the last `take`."""
        return len(self._literals)

    def take(self) -> tuple[Formula, Int32s]:
        """The clauses written since the last call, and the owner of each."""
        literals, owners = np.array(self._literals, np.int32), np.array(self._owners, np.int32)
        formula = Formula(self.variables, literals, starts_of(np.array(self._lengths, np.uint32)))
        del self._literals[:], self._lengths[:], self._owners[:]
        return formula, owners

    def fix_constant(self) -> None:
        """No other clause has the constant, so only a user of the gates' outputs needs this one."""
        self._literals.append(TRUE)
        self._lengths.append(1)
        self._owners.append(DEFINITION)

    def fresh(self, many: int = 1) -> range:
        self.variables += many
        return range(self.variables - many + 1, self.variables + 1)

    def add(self, clause: Collection[int], owner: int = DEFINITION) -> None:
        if TRUE not in clause:
            kept = [each for each in clause if each != FALSE] if FALSE in clause else clause
            self._literals.extend(kept)
            self._lengths.append(len(kept))
            self._owners.append(owner)

    def at_most_one(self, literals: Sequence[int], owner: int = DEFINITION) -> None:
        """By pairs, or by Sinz's ladder, in which a rung is true if any literal up to it is."""
        if len(literals) <= MAX_PAIRWISE:
            for first, second in combinations(literals, 2):
                self.add((-first, -second), owner)
            return
        below = literals[0]
        for literal, rung in zip(literals[1:], self.fresh(len(literals) - 1), strict=True):
            for clause in (-below, -literal), (-below, rung), (-literal, rung):
                self.add(clause, owner)
            below = rung

    def any_of(self, literals: Iterable[int]) -> int:
        inputs = [each for each in dict.fromkeys(literals) if each != FALSE]
        if TRUE in inputs:
            return TRUE
        if len(inputs) <= 1:
            return inputs[0] if inputs else FALSE
        (output,) = self.fresh()
        self.add([-output, *inputs])
        for each in inputs:
            self.add((-each, output))
        return output

    def all_of(self, literals: Iterable[int]) -> int:
        return -self.any_of(-each for each in literals)

    def either(self, alone: int, first: int, second: int) -> int:
        """`alone or (first and second)`, where `alone` implies `second`."""
        if alone in (TRUE, second):
            return alone
        if alone == FALSE or second == TRUE:
            return self.all_of((first, second)) if alone == FALSE else self.any_of((alone, first))
        (output,) = self.fresh()
        self.add((-alone, output))
        self.add((-first, -second, output))
        self.add((second, -output))
        self.add((alone, first, -output))
        return output

    def add_bits(self, inputs: Sequence[int]) -> tuple[int, int]:
        """The sum and the carry of two or three bits."""
        odd, carry = self.fresh(2)
        for signs in product((1, -1), repeat=len(inputs)):
            differs = [-sign * each for sign, each in zip(signs, inputs, strict=True)]
            self.add([*differs, odd if signs.count(1) % 2 else -odd])
        for first, second in combinations(inputs, 2):
            self.add((-first, -second, carry))
        for rest in combinations(inputs, len(inputs) - 1):
            self.add((*rest, -carry))
        return odd, carry
