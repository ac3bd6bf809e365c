"""A model as clauses, by way of its flat form."""

import numpy as np

from solver.arrays import Flags, Int32s, Int64s, UInt8s, Values
from solver.kernels.lists import starts_of
from solver.model.flat import Flat
from solver.problems.nodes import NONE
from solver.problems.question import Choices
from solver.reductions.clausal import Encoder, decode
from solver.reductions.encodings.base import Encoding
from solver.run.search import Computing

MAX_LISTED = 64  # In a wider range, only the values that a question names get a literal.


class ModelEncoding(Encoding):
    def __init__(self, encoder: Encoder, named: Choices) -> None:
        flat, circuit = encoder.flat, encoder.circuit
        self._variables, self._digits = flat.variables, encoder.digits()
        self._listed = is_listed(flat)
        sizes = np.where(self._listed, flat.sizes, 0)
        self._firsts = starts_of(sizes)
        slots = ((each, index) for each, size in enumerate(sizes.tolist()) for index in range(size))
        self._literals = np.array([encoder.equals(*slot) for slot in slots], np.int32)
        self._named = {pair: encoder.equals(*pair) for pair in _pairs(named)}
        soft, _ = encoder.soft_clauses()
        self.goals = np.array([circuit.any_of(clause) for clause, _ in soft], np.int32)
        self.weights = np.array([weight for _, weight in soft], np.int64)
        self.formula, self.owners = circuit.take()

    @classmethod
    def of(cls, flat: Flat, named: Choices) -> Computing["ModelEncoding"]:
        encoder = Encoder(flat)
        encoder.circuit.fix_constant()  # A question may assume it, or have it as a goal.
        yield from encoder.encode()
        return cls(encoder, named)

    @property
    def digits(self) -> Int64s:
        return self._digits

    def literals(self, choices: Choices) -> Int32s:
        listed = self._listed[choices.variables]
        literals = np.empty(choices.size, np.int32)
        slots = self._firsts[choices.variables] + choices.values
        literals[listed] = self._literals[slots[listed]]
        literals[~listed] = [self._named[x] for x in _pairs(choices.at(np.flatnonzero(~listed)))]
        return literals

    def bits(self, variables: Int64s) -> Int32s:
        return self._digits[np.isin(self._digits[:, 0], variables), 1].astype(np.int32)

    def lift_all(self, models: UInt8s) -> Values:
        return decode(self._digits, self._variables, models)


def is_listed(flat: Flat) -> Flags:
    """For each variable, whether every one of its values has a literal."""
    listed: Flags = (flat.sizes <= MAX_LISTED) | (flat.indicators != NONE)
    return listed


def _pairs(choices: Choices) -> list[tuple[int, int]]:
    return list(zip(choices.variables.tolist(), choices.values.tolist(), strict=True))
