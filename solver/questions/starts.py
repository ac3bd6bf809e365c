"""`initial` as a run's first finding. Searches go on from it, and no answer is worse."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from solver.arrays import Int64s, Values
from solver.check import assignments
from solver.engines.engine import Engine
from solver.engines.local import repair
from solver.layouts.adjacency import Adjacency
from solver.layouts.colourings import BLANK, blank_clashes, complete
from solver.portfolios import graph as portfolio
from solver.problems import Csp, Formula, Graph, Problem, WeightedFormula
from solver.problems.parameters import GraphParameters, Parameters
from solver.problems.question import Choices, Question
from solver.questions.colour_names import named_as_initial
from solver.questions.loaded import Loaded
from solver.reductions.conditioning import Conditioning, condition
from solver.reductions.palette import TRIANGLE
from solver.run.findings import Findings, Solution
from solver.run.reduction import Keeps
from solver.run.run import Run
from solver.run.search import Computing, Search, limited

NAME = "initial"
COMPLETION = 0.5e9  # The ticks of a brief search for a solution near `initial`.


def start_values(problem: Problem, question: Question) -> Int64s:
    """Assumptions overrule `initial`. An open variable has the first value that it could."""
    assert question.initial
    given = question.initial.overruled(question.assumed)
    spare = given.values.min() if isinstance(problem, Graph) and given.size else 0
    values = np.full(problem.variables, spare, np.int64)
    values[given.variables] = given.values
    return values


def offer_start(problem: Problem, question: Question, findings: Findings, as_is: bool) -> None:
    """Unless `as_is`, a colouring is mended first."""
    values: Values = start_values(problem, question)
    if isinstance(problem, Graph) and not as_is:
        values = _mended_colouring(problem, question)
    score = assignments.score(problem, values)
    if isinstance(problem, Formula | WeightedFormula):
        # Their engines read `initial` for themselves, and draw what it leaves open at random.
        if not as_is and (score.unsatisfied or is_partial(problem, question)):
            return
        values = values.astype(np.uint8)
    findings.post(Solution(NAME, values, score))


def is_partial(problem: Problem, question: Question) -> bool:
    assert question.initial
    return question.initial.overruled(question.assumed).size < problem.variables


def mended_formula(formula: Formula, question: Question, start: Values) -> Values | None:
    return repair.mend(formula, start.astype(np.uint8), question.assumed.literals())


def mend_start(formula: Formula, question: Question, start: Values, run: Run) -> Search:
    """After a small change, an old solution needs only a small repair."""
    if (solution := mended_formula(formula, question, start)) is not None:
        run.offer(repair.NAME, solution, 0)
        run.mark(repair.NAME)
    yield 0.0


def start_from_parent(
    formula: Formula, parent: Loaded, question: Question, parameters: Parameters, run: Run
) -> Search:
    """`parent` is what the formula was made from. Its first solution depends on no job."""
    plain = Question(Choices.of([]), [], question.over[:0])
    with closing((yield from parent.oracle(plain, parameters, run.rng))) as oracle:
        known = oracle.repair(plain.assumed)
    if known is not None:
        start = np.pad(known, (0, formula.variables - len(known)))
        yield from mend_start(formula, question, start, run)


class Completion(Conditioning):
    """What holds with `initial` fixed proves nothing about the model."""

    keeps = Keeps.NOTHING

    def lift_solution(self, solution: Solution, source: Findings) -> None:
        source.post(solution._replace(values=self.lift(solution.values)))


def complete_start(
    engine: Engine, model: Csp, question: Question, parameters: Parameters, run: Run
) -> Search:
    """Search briefly for the values that make a solution of a partial `initial`."""
    assert question.initial
    given = question.initial.overruled(question.assumed)
    rest = condition(model, replace(question, assumed=given)).problem
    run = run.reduced(Completion(rest, given)).unscheduled()
    alone = parameters.model_copy(update={"threads": 1})
    for ticks in limited(engine.search(rest, alone, run), COMPLETION):
        yield ticks
        if run.findings.decided:
            return


def any_colouring(graph: Graph, question: Question, run: Run) -> Computing[Solution | None]:
    """A brief search from `initial`. The colours that it gives are named to agree with that."""
    assert question.initial and question.colours
    found = Findings(question.colours)
    offer_start(graph, question, found, as_is=False)
    conditioned = condition(graph, question)
    assert isinstance(conditioned.problem, Graph)
    run = replace(run, findings=found, traced=False).reduced(conditioned)
    search = portfolio.search(conditioned.problem, GraphParameters(colors=question.colours), run)
    for ticks in limited(search, COMPLETION):
        if found.decided:
            break
        yield ticks
    if not (best := found.best) or best.score.unsatisfied:
        return None
    return best._replace(values=named_as_initial(best.values, question))


def _mended_colouring(graph: Graph, question: Question) -> Values:
    """One end of each clash, and each vertex that has no colour, gets the first that is free."""
    assert question.initial
    given, assumed = question.initial.overruled(question.assumed), question.assumed
    used, codes = np.unique(given.values, return_inverse=True)
    adjacency = Adjacency.of(graph.variables, graph.edges)
    colours = np.full(graph.variables, BLANK, np.int32)
    colours[given.variables] = codes
    kept = colours[assumed.variables]
    blank_clashes(adjacency, colours)
    colours[assumed.variables] = kept
    ends = colours[graph.edges]
    colours[graph.edges[ends[:, 0] == ends[:, 1]]] = BLANK
    colours[assumed.variables] = kept
    complete(adjacency, colours, question.colours or graph.variables)
    if not assumed.size:  # Then a colour's number means nothing, and engines want no gaps.
        return colours
    return np.append(used, np.setdiff1d(np.arange(graph.variables), used))[colours]


def precompile() -> None:
    graph, colours = Adjacency.of(3, TRIANGLE.edges), np.zeros(3, np.int32)
    blank_clashes(graph, colours)
    complete(graph, colours, 3)
