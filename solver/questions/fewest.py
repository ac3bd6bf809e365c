"""`fewest_changes`: a solution as near to `initial` as can be, and then the best of those.

Both are searches for the optimum of a model. It holds only the variables that could matter: those
that `initial` leaves open, and those that hard constraints link to one that is broken.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from solver import formats
from solver.arrays import Int64s, Values
from solver.check import assignments, models
from solver.engines.engine import Engine
from solver.engines.local import repair
from solver.model import compiling
from solver.model.components import in_broken_parts
from solver.model.extending import with_counts, with_wishes
from solver.model.rebuilding import restrict
from solver.portfolios import repairs
from solver.problems import HARD, Csp, Formula, Graph, Problem, Quadratic
from solver.problems.csp import Goal
from solver.problems.nodes import Dag
from solver.problems.parameters import Parameters
from solver.problems.question import Choices, Question
from solver.problems.result import Stop
from solver.questions.starts import NAME, any_colouring, mended_formula, start_values
from solver.reductions.as_model import AsModel, as_model
from solver.reductions.shifted import Shifted
from solver.run.cubes.pool import ALONE
from solver.run.doubt import settle
from solver.run.driver import Driver
from solver.run.findings import Findings, Refutation, Solution
from solver.run.reduction import ReducedFindings
from solver.run.run import Run
from solver.run.search import Search


class Part(Shifted):
    """The variables in `free`, with the others as they are in `start`.

    Its bounds hold only for solutions with the fewest changes, as do those of the job.
    """

    def __init__(self, whole: AsModel, question: Question, start: Values) -> None:
        assert question.initial
        self._whole, self._start, self.offset = whole, whole.indices(start), whole.floor
        model, assumed = whole.model, question.assumed.variables
        is_free = in_broken_parts(model.dag, self._start, assumed)
        if whole.movable is not None:
            is_free &= whole.movable
        is_given = np.zeros(model.variables, bool)
        is_given[question.initial.variables] = is_given[assumed] = True
        self.free = np.flatnonzero(is_free | ~is_given)
        watched = np.flatnonzero(is_free & is_given)
        self._wishes = Choices(watched, self._start[watched])

    @property
    def start(self) -> Int64s:
        return self._start[self.free]

    def changes(self) -> Csp:
        """The hard constraints, with a cost of 1 for each change."""
        dag = self._whole.model.dag
        hard = dag._replace(roots=dag.roots[dag.roots["weight"] == HARD])
        return self._model(with_wishes(hard, self._wishes), Goal(1, 0, 0))

    def within(self, changes: int) -> Csp:
        """The model with its own costs, and at most so many changes."""
        model, wishes = self._whole.model, self._wishes
        dag = with_counts(model.dag, [wishes], wishes.size - changes, model.clauses)
        return self._model(dag, model.goal)

    def lift(self, values: Values) -> Values:
        indices = self._start.copy()
        indices[self.free] = values
        return self._whole.values(indices)

    def _model(self, dag: Dag, goal: Goal | None) -> Csp:
        model, free = self._whole.model, self.free.tolist()
        return replace(
            model,
            names=tuple(map(model.names.__getitem__, free)),
            domains=tuple(map(model.domains.__getitem__, free)),
            dag=restrict(dag, self._start, self.free),
            members=model.members.with_hard(1),
            goal=goal,
        )


class FewestChanges:
    """`engine` is one for models, whatever kind the problem is."""

    _part: Part
    _model: Csp  # What the search that is now due works on.

    def __init__(
        self, engine: Engine, problem: Problem, question: Question, parameters: Parameters
    ) -> None:
        self._engine, self._problem, self._question = engine, problem, question
        shared = {name: each for name, each in parameters if name in engine.parameters.model_fields}
        self._parameters = engine.parameters.model_construct(**shared)
        self._findings, self._counts_changes = Findings(), True

    def answer(self, driver: Driver) -> Stop:
        """The job's findings get no solution until the changes are as few as they will become."""
        if (stop := driver.complete(self._prepare_changes)) != "solved":
            return stop
        fewest, whole = self._findings, driver.findings
        search = partial(self._search, self._optimise)
        doubt = self._engine.doubt and partial(self._search, self._engine.doubt)
        stop = settle(driver, search, doubt, fewest)
        fewest.close()
        if fewest.refutation:
            whole.refute(Refutation(fewest.refutation.engine))
            return "solved"
        nearest = fewest.best
        assert nearest
        values = self._part.lift(nearest.values)
        whole.post(Solution(nearest.engine, values, assignments.score(self._problem, values)))
        if stop != "solved" or whole.settled:
            return stop
        self._findings, self._counts_changes = ReducedFindings(whole, self._part), False
        if (stop := driver.complete(partial(self._prepare_costs, nearest))) != "solved":
            return stop
        return settle(driver, search, doubt)

    def _prepare_changes(self, run: Run) -> Search:
        assert not isinstance(self._problem, Quadratic)
        whole = as_model(self._problem, self._question)
        yield 0.0
        start = start_values(self._problem, self._question)
        self._part = Part(whole, self._question, start)
        self._model = self._part.changes()
        self._begin(NAME, self._part.start)
        if isinstance(self._problem, Formula):
            values = mended_formula(self._problem, self._question, start)
            if values is not None:
                self._begin(repair.NAME, values[self._part.free].astype(np.int64))
        # With enough colours, a colouring is easy to find, and fewer vertices can change.
        is_tight = self._question.colours and whole.movable is None
        if isinstance(self._problem, Graph) and is_tight and not self._findings.decided:
            found = yield from any_colouring(self._problem, self._question, run)
            if found:
                self._begin(found.engine, whole.indices(found.values)[self._part.free])
        roots = self._model.dag.roots
        if ((roots["weight"] == HARD) & (roots["coefficient"] == 0)).any():
            self._findings.refute(Refutation("simplify"))

    def _prepare_costs(self, nearest: Solution, run: Run) -> Search:
        self._model = self._part.within(nearest.score.cost)
        self._begin(nearest.engine, nearest.values)
        if not self._model.variables:
            self._findings.raise_bound("simplify", self._findings.best_cost or 0)
        yield 0.0

    def _begin(self, engine: str, values: Values) -> None:
        self._findings.check = check = partial(models.score, self._model.dag)
        self._findings.post(Solution(engine, values, check(values)))

    def _optimise(self, model: Csp, parameters: Parameters, run: Run) -> Search:
        if self._engine.name == "auto" and not run.thread:
            if self._counts_changes:
                yield from repairs.widen(model.dag, self._part.start, run)
            yield from repairs.prove(model.dag, run)
        yield from self._engine.search(model, parameters, run)

    def _search(self, search: Callable[..., Search], run: Run) -> Search:
        own = replace(run, findings=self._findings, team=ALONE)
        return search(self._model, self._parameters, own)


def precompile() -> None:
    formats.precompile_models()
    in_broken_parts(compiling.sample(), np.zeros(1, np.int64), np.zeros(0, np.int64))
