"""Take one job through its steps: decide the problem, then answer what else was asked."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from numpy.typing import NDArray

from solver.check import assignments
from solver.check.questions import SolutionChecker
from solver.engines.engine import Engine
from solver.engines.local import repair
from solver.errors import TooLarge
from solver.limits import Limits
from solver.portfolios.proof import Prover
from solver.problems import Csp, Formula, Graph, Kind, Quadratic, WeightedFormula
from solver.problems.parameters import Parameters
from solver.problems.result import Result, Stop
from solver.questions import conflicts, starts
from solver.questions.answers import Answers
from solver.questions.cliques import explain_by_clique
from solver.questions.fewest import FewestChanges
from solver.questions.forced import Possibilities
from solver.questions.loaded import Loaded
from solver.questions.oracle import Oracle, Reply
from solver.questions.quadratic import list_cheapest
from solver.questions.samples import spread
from solver.questions.samples.searches import Searches
from solver.questions.samples.tally import Tally
from solver.questions.solutions import Enumeration, has_tally
from solver.questions.vocabulary import FormulaVocabulary
from solver.reductions.conditioning import condition, find_clash
from solver.reductions.lists import with_lists
from solver.run.cubes.pool import Team
from solver.run.doubt import settle
from solver.run.driver import Driver, Progress, Timing
from solver.run.findings import Refutation
from solver.run.run import Run
from solver.run.search import Computing, Search

QUICK_CONFLICTS = 2_000
MAX_QUICK_CONSTRAINTS = 2_000_000  # A larger problem is not loaded just for a quick try.
MIN_INHERITING = 10_000  # Clauses. A smaller formula is solved as quickly as it is loaded.


def wants_parent(kind: Kind, clauses: int, parameters: Parameters) -> bool:
    """Whether a job on a changed problem starts from a solution of the one it was made from."""
    is_apart = parameters.initial is not None or parameters.samples or parameters.proof
    is_large = MIN_INHERITING <= clauses <= MAX_QUICK_CONSTRAINTS
    return kind == "cnf" and parameters.algorithm == "auto" and is_large and not is_apart


class Inquiry:
    def __init__(
        self,
        engine: Engine,
        loaded: Loaded,
        parameters: Parameters,
        on_progress: Callable[[Progress], None] | None,
        cancel: threading.Event | None,
        earlier: Iterable[NDArray[Any]],
        limits: Limits,
        team: Team,
        timing: Timing,
        parent: Loaded | None = None,
    ) -> None:
        self._parent = parent
        vocabulary = loaded.vocabulary
        self._question = question = vocabulary.read(parameters)
        if question.lists:
            assert isinstance(loaded.problem, Csp)
            loaded = Loaded(with_lists(loaded.problem, question.lists))
        if question.initial is not None and isinstance(vocabulary, FormulaVocabulary):
            literals = question.initial.literals().tolist()
            parameters = parameters.model_copy(update={"initial": literals})
        self._engine, self._loaded, self._parameters = engine, loaded, parameters
        self._problem = problem = loaded.problem
        self._answers = answers = Answers(problem, parameters, question, vocabulary)
        self._driver = Driver(problem, parameters, on_progress, cancel, answers.judge, team, timing)
        self._findings = self._driver.findings
        self._oracle: Oracle | None = None
        self._prover: Prover | None = None
        if parameters.proof:
            assert isinstance(problem, Formula)
            self._prover = Prover(problem, question.assumed, limits.max_proof_bytes)
        if parameters.forced:
            checker = SolutionChecker(problem, question)
            answers.possibilities = Possibilities(question, vocabulary.sizes(question), checker)
        log = self._driver.log
        if parameters.samples and has_tally(problem, parameters):
            answers.tally = Tally(problem, question, vocabulary, parameters.samples, log)
        elif most := parameters.solutions or parameters.samples:
            answers.enumeration = Enumeration(problem, question, vocabulary, most, log, earlier)

    def answer(self) -> Result:
        try:
            stop: Stop = next((stop for stop in self._steps() if stop != "solved"), "solved")
        finally:
            if self._oracle:
                self._oracle.close()
        return self._answers.conclude(self._driver, stop)

    def _steps(self) -> Iterator[Stop]:
        """Each step says why it stopped. Only one that has reached its aim is followed."""
        driver, findings, parameters = self._driver, self._findings, self._parameters
        if clash := find_clash(self._problem, self._question):
            findings.refute(self._prover.back(clash) if self._prover else clash)
            return
        if self._question.initial is not None and not parameters.samples:
            yield from self._start()
        elif self._parent and isinstance(self._problem, Formula):
            start = self._problem, self._parent, self._question, parameters
            yield driver.complete(partial(starts.start_from_parent, *start))

        if parameters.fewest_changes:
            fewest = FewestChanges(self._engine, self._problem, self._question, parameters)
            yield fewest.answer(driver)
        elif parameters.samples and (self._answers.tally or not self._engine.complete):
            yield self._search_apart()
        else:
            yield from self._decide_and_list()

        if findings.refutation:
            yield driver.complete(self._find_conflict)

    def _decide_and_list(self) -> Iterator[Stop]:
        driver, findings, problem = self._driver, self._findings, self._problem
        samples, possibilities = self._parameters.samples, self._answers.possibilities
        if samples and isinstance(problem, Formula) and self._engine.name == "auto":
            yield driver.complete(self._scatter)
        if possibilities and isinstance(problem, Formula | WeightedFormula):
            yield driver.complete(lambda _: possibilities.propagate(problem))
        if self._tries_oracle_first():
            yield driver.complete(self._try_oracle)
        if possibilities:  # This comes first, since an optimum may take all the time.
            if not findings.decided:
                yield driver.drive(self._search, until=lambda: findings.decided)
            if not findings.refutation:
                yield driver.complete(self._find_forced)
        yield settle(driver, self._search, self._doubt if self._engine.doubt else None)
        listed = self._answers.enumeration
        if listed and not findings.refutation and not (samples and listed.is_full):
            yield driver.complete(self._enumerate)

    def _start(self) -> Iterator[Stop]:
        problem, question, parameters = self._problem, self._question, self._parameters
        engine, driver = self._engine, self._driver
        starts.offer_start(problem, question, self._findings, as_is=parameters.fewest_changes)
        if parameters.fewest_changes or self._findings.decided or not engine.complete:
            return
        if isinstance(problem, Csp) and starts.is_partial(problem, question):
            yield driver.complete(
                partial(starts.complete_start, engine, problem, question, parameters)
            )
        elif isinstance(problem, Formula) and engine.name == "auto":
            start = starts.start_values(problem, question)
            yield driver.complete(partial(starts.mend_start, problem, question, start))

    def _search_apart(self) -> Stop:
        listed, findings = self._answers.tally or self._answers.enumeration, self._findings
        assert listed
        searches = Searches(self._engine, self._problem, self._question, self._parameters, listed)
        return self._driver.drive(
            searches.search,
            until=lambda: bool(findings.refutation) or (searches.ended and findings.decided),
        )

    def _scatter(self, run: Run) -> Search:
        assert isinstance(self._problem, Formula) and self._answers.enumeration
        return spread.from_formula(self._problem, self._question, self._answers.enumeration, run)

    def _search(self, run: Run) -> Search:
        if self._prover:
            return self._prover.search(self._engine, self._usual_search, self._parameters, run)
        return self._usual_search(self._parameters, run)

    def _usual_search(self, parameters: Parameters, run: Run) -> Search:
        """The algorithm that was asked for, on what the assumptions leave of the problem."""
        return self._assuming(self._engine.search, parameters, run)

    def _doubt(self, run: Run) -> Search:
        assert self._engine.doubt
        return self._assuming(self._engine.doubt, self._parameters, run)

    def _assuming(self, search: Callable[..., Search], parameters: Parameters, run: Run) -> Search:
        problem = self._problem
        if self._question.assumed.size:
            conditioned = condition(problem, self._question)
            problem, run = conditioned.problem, run.reduced(conditioned)
        yield from search(problem, parameters, run)

    def _tries_oracle_first(self) -> bool:
        """Most questions are easy for a solver that has the problem loaded."""
        return (
            self._engine.complete
            and self._parameters.asks_oracle
            and not self._prover
            and not self._findings.decided
            and not isinstance(self._problem, Quadratic)
            and not self._parameters.initial
            and self._problem.clauses <= MAX_QUICK_CONSTRAINTS
            and not (isinstance(self._problem, Graph) and self._question.colours is None)
        )

    def _try_oracle(self, run: Run) -> Search:
        assumed, minimised = self._question.assumed, self._problem.minimised
        with suppress(TooLarge):
            oracle = yield from self._open_oracle(run)
            engine = oracle.engine
            is_the_engine = engine == self._engine.name and not minimised
            repaired = oracle.repair(assumed) if assumed.size and not is_the_engine else None
            if repaired is not None:
                engine, reply = repair.NAME, Reply(True, repaired)
            else:
                to_the_end = is_the_engine and not run.team.pool  # The oracle does not split.
                reply = yield from oracle.solve(assumed, None if to_the_end else QUICK_CONFLICTS)
            if reply.values is not None:
                cost = assignments.score(self._problem, reply.values).cost if minimised else 0
                run.offer(engine, reply.values, 0, cost)
            elif reply.core is not None:
                run.findings.refute(Refutation(engine, tuple(reply.core)))
            run.mark(engine)

    def _find_forced(self, run: Run) -> Search:
        assert self._answers.possibilities
        oracle = yield from self._open_oracle(run)
        yield from oracle.fix(self._question.assumed)
        yield from self._answers.possibilities.search(oracle, run.best_values())

    def _enumerate(self, run: Run) -> Search:
        listed, problem, question = self._answers.enumeration, self._problem, self._question
        assert listed
        if isinstance(problem, Quadratic):
            lister = partial(list_cheapest, problem, question.assumed)
            return (yield from listed.search(lister, run.best_values()))
        oracle = yield from self._open_oracle(run)
        yield from oracle.fix(question.assumed)
        if self._parameters.samples:
            sizes = self._loaded.vocabulary.sizes(question)
            yield from spread.from_oracle(oracle, question, sizes, listed, run)
        else:
            yield from listed.search(oracle.enumerate, run.best_values())

    def _find_conflict(self, run: Run) -> Search:
        question, findings = self._question, self._findings
        assert findings.refutation
        if self._parameters.explain and isinstance(self._problem, Graph) and question.colours:
            is_explained = yield from explain_by_clique(self._problem, question.colours, run)
            if is_explained:
                return
        try:
            if self._parameters.explain:
                oracle = yield from self._open_oracle(run)
                yield from conflicts.explain(oracle, self._problem, question, findings)
            elif question.assumed.size and findings.refutation.assumptions is None:
                yield from conflicts.narrow((yield from self._open_oracle(run)), question, findings)
        except TooLarge as error:
            run.log.warnings.append(f"The conflict could not be made smaller. {error}")

    def _open_oracle(self, run: Run) -> Computing[Oracle]:
        if not self._oracle:
            self._oracle = yield from self._loaded.oracle(self._question, self._parameters, run.rng)
        return self._oracle
