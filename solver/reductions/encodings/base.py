"""What a question needs to know of a problem's clauses."""

from abc import abstractmethod

import numpy as np

from solver.arrays import Flags, Int32s, Int64s, UInt8s, Values
from solver.problems import Formula
from solver.problems.question import Choices
from solver.run.reduction import Keeps, Reduction


class Encoding(Reduction):
    """`lift` turns a model of `formula` into a solution, and no solution is left out.

    With only the definitions and some constraints' clauses, the same holds for those constraints.
    """

    keeps = Keeps.SATISFIABILITY

    formula: Formula
    owners: Int32s  # For each clause, the place of the hard constraint that it is part of.
    # The cost of a solution is a constant plus the least weight of false goals among its models.
    goals: Int32s = np.zeros(0, np.int32)
    weights: Int64s = np.zeros(0, np.int64)
    # Whether each variable is one of the formula's, and each constraint is one of its clauses.
    direct = False
    # Whether the true ones among `bits` tell the values, so that the false ones need no mention.
    one_hot = False

    @property
    @abstractmethod
    def digits(self) -> Int64s:
        """Rows of a variable, one of the formula's, and what that adds to its value if true."""

    @abstractmethod
    def literals(self, choices: Choices) -> Int32s:
        """For each choice, a literal that is true just where the variable has that value."""

    @abstractmethod
    def bits(self, variables: Int64s) -> Int32s:
        """The formula's variables on which two models differ just where these variables do."""

    def covers(self, variables: Int64s) -> Flags:
        """Which variables are encoded. The others are in no constraint."""
        return np.ones(len(variables), bool)

    @abstractmethod
    def lift_all(self, models: UInt8s) -> Values:
        """Lift each row."""

    def lift(self, values: Values) -> Values:
        lifted: Values = self.lift_all(values.astype(np.uint8)[None])[0]
        return lifted
