"""What a reduction is: a change of form that maps findings back, and says what it keeps."""

from abc import ABC, abstractmethod
from enum import Flag, auto

from solver.arrays import Records, Values
from solver.problems.score import Score
from solver.run.findings import Findings, Refutation, Solution


class Keeps(Flag):
    """What carries over, beyond the least: a solution of the derived problem solves the source."""

    NOTHING = 0
    SATISFIABILITY = auto()  # If the derived problem has no solution, the source has none.
    SCORES = auto()  # An assignment has the same score in both.
    OPTIMUM = auto()  # A bound on the derived problem's cost holds for the source.
    EVERYTHING = SATISFIABILITY | SCORES | OPTIMUM


class Reduction(ABC):
    """A problem derived from a source problem. `Run.reduced` gives a run for it.

    Most reductions need only `keeps` and `lift`. The other methods follow from those two, and are
    there to be overridden where a finding means something else in the source.
    """

    keeps: Keeps
    good_enough = 0  # Where scores do not carry over: the cost that settles the derived problem.

    @abstractmethod
    def lift(self, values: Values) -> Values:
        """The source's assignment that a derived one stands for, as a new array."""

    def project(self, values: Values) -> Values:
        """The reverse of `lift`, for engines that go on from another engine's best assignment."""
        raise NotImplementedError(f"{type(self).__name__} cannot follow its source's assignments")

    def is_worth_lifting(self, score: Score, source: Findings) -> bool:
        return source.wants(score) if Keeps.SCORES in self.keeps else score.unsatisfied == 0

    def lift_solution(self, solution: Solution, source: Findings) -> None:
        score = solution.score if Keeps.SCORES in self.keeps else Score(0)
        source.post(Solution(solution.engine, self.lift(solution.values), score))

    def lift_bound(self, engine: str, cost: int, source: Findings) -> None:
        if Keeps.OPTIMUM in self.keeps:
            source.raise_bound(engine, cost)

    def lift_refutation(self, refutation: Refutation, source: Findings) -> None:
        """A conflict and a proof speak of the derived constraints, so they stay behind."""
        if Keeps.SATISFIABILITY in self.keeps:
            source.refute(Refutation(refutation.engine))

    def lift_rows(self, rows: Records) -> Records:
        """Trace rows in the source's terms."""
        return rows


class ReducedFindings(Findings):
    """The findings about a derived problem, each of which is also passed on to the source's."""

    def __init__(self, source: Findings, reduction: Reduction) -> None:
        super().__init__(reduction.good_enough)
        self._source, self._reduction = source, reduction

    def wants(self, score: Score) -> bool:
        return super().wants(score) or self._reduction.is_worth_lifting(score, self._source)

    def post(self, solution: Solution) -> None:
        super().post(solution)
        if self._reduction.is_worth_lifting(solution.score, self._source):
            self._reduction.lift_solution(solution, self._source)

    def raise_bound(self, engine: str, cost: int) -> None:
        super().raise_bound(engine, cost)
        self._reduction.lift_bound(engine, cost, self._source)

    def refute(self, refutation: Refutation) -> None:
        super().refute(refutation)
        self._reduction.lift_refutation(refutation, self._source)


class SharedFindings(ReducedFindings):
    """Where scores carry over, the derived problem's engines also see what the others find."""

    def __init__(self, source: Findings, reduction: Reduction) -> None:
        super().__init__(source, reduction)
        self.good_enough = source.good_enough
        self._projected: tuple[Solution, Solution] | None = None

    @property
    def best(self) -> Solution | None:
        if not (best := self._source.best):
            return None
        if not self._projected or self._projected[0] is not best:
            self._projected = best, best._replace(values=self._reduction.project(best.values))
        return self._projected[1]

    @property
    def best_score(self) -> Score | None:
        return self._source.best_score

    @property
    def bound(self) -> int:
        return self._source.bound

    @property
    def refutation(self) -> Refutation | None:
        return self._refutation or self._source.refutation


def reduced_findings(source: Findings, reduction: Reduction) -> Findings:
    shared = Keeps.SCORES in reduction.keeps
    return (SharedFindings if shared else ReducedFindings)(source, reduction)
