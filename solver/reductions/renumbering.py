"""Leave out the variables that nothing mentions, so that time and memory go by those in use."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Generic, TypeVar, cast

import numpy as np

from solver.arrays import Int32s, Int64s, Values
from solver.problems import Formula, Graph, WeightedFormula
from solver.problems.parameters import FormulaParameters, Parameters
from solver.run.reduction import Keeps, Reduction
from solver.run.run import Run
from solver.run.search import Search

Numbered = TypeVar("Numbered", Formula, WeightedFormula, Graph)
MIN_VARIABLES = 1_000  # With fewer, there is nothing to save.
DENSE = 8  # With this many mentions for each variable, the mentions take the memory anyway.


class Renumbering(Reduction, Generic[Numbered]):
    """`problem` has only the variables in `kept`, which is sorted. The others are lifted as 0."""

    keeps = Keeps.EVERYTHING

    def __init__(self, source: Numbered, kept: Int64s) -> None:
        self.kept, self._variables = kept, source.variables
        self._true_outside: Int64s = np.zeros(0, np.int64)
        self.problem: Numbered
        if isinstance(source, Graph):
            self.problem = Graph(len(kept), np.searchsorted(kept, source.edges).astype(np.int32))
        elif isinstance(source, WeightedFormula):
            self.problem = WeightedFormula(self._formula(source.formula), source.weights)
        else:
            self.problem = self._formula(source)

    def renumber(self, literals: Int32s) -> Int32s:
        """Literals of kept variables, in the new numbering."""
        variables = np.searchsorted(self.kept, np.abs(literals) - 1).astype(np.int32) + 1
        return np.where(literals < 0, -variables, variables)

    def with_start(self, parameters: Parameters) -> Parameters:
        """The parameters with `initial` renumbered. What it says of other variables is lifted."""
        if not (isinstance(parameters, FormulaParameters) and parameters.initial):
            return parameters
        initial = np.array(parameters.initial, np.int32)
        inside = np.isin(np.abs(initial) - 1, self.kept)
        self._true_outside = initial[~inside & (initial > 0)].astype(np.int64) - 1
        return parameters.model_copy(update={"initial": self.renumber(initial[inside]).tolist()})

    def lift(self, values: Values) -> Values:
        whole = np.zeros(self._variables, values.dtype)  # Pages of zeros take no memory.
        whole[self._true_outside] = 1
        whole[self.kept] = values
        if isinstance(self.problem, Graph) and len(values) and values.min():
            whole[whole == 0] = values[0]  # Colour 0 would be one colour more.
        return whole

    def project(self, values: Values) -> Values:
        return values[self.kept]

    def _formula(self, source: Formula) -> Formula:
        return Formula(len(self.kept), self.renumber(source.literals), source.starts)


def variables_in_use(problem: Formula | WeightedFormula | Graph) -> Int64s | None:
    """The variables that a constraint mentions, or None where most of them are mentioned."""
    formula = problem.formula if isinstance(problem, WeightedFormula) else problem
    mentions = formula.edges if isinstance(formula, Graph) else formula.literals
    if problem.variables < MIN_VARIABLES or mentions.size >= DENSE * problem.variables:
        return None
    used = np.zeros(problem.variables, bool)
    used[mentions if isinstance(formula, Graph) else np.abs(mentions) - 1] = True
    used[0] |= not mentions.size  # A graph with no edge still needs a colour.
    kept = np.flatnonzero(used)
    return kept if 2 * len(kept) <= problem.variables else None


Searcher = TypeVar("Searcher", bound=Callable[[Any, Any, Run], Search])


def renumbered(search: Searcher) -> Searcher:
    """Have an engine's search work on the variables in use, where those are few."""

    @wraps(search)
    def search_renumbered(problem: Any, parameters: Parameters, run: Run) -> Search:
        if (kept := variables_in_use(problem)) is not None:
            renumbering = Renumbering(problem, kept)
            parameters = renumbering.with_start(parameters)
            problem, run = renumbering.problem, run.reduced(renumbering)
        return (yield from search(problem, parameters, run))

    return cast(Searcher, search_renumbered)
