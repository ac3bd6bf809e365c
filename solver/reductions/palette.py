"""From the fewest colours to a row of simpler questions: are this many colours enough?"""

from collections.abc import Callable
from contextlib import closing

import numpy as np

from solver.arrays import Int32s, Records, UInt32s, Values
from solver.layouts.adjacency import Adjacency, peel
from solver.layouts.colourings import BLANK, blank_clashes, complete, count_colours, keep_largest
from solver.problems import Graph
from solver.problems.score import Score
from solver.run.findings import Findings, Refutation, Solution
from solver.run.reduction import Keeps, Reduction
from solver.run.run import Run
from solver.run.search import Search

TRIANGLE = Graph(3, np.array([[0, 1], [0, 2], [1, 2]], np.int32))  # To precompile on.


class CoreOrder(Reduction):
    """The vertices renumbered from the innermost core outwards, so that every core is a prefix."""

    keeps = Keeps.EVERYTHING

    def __init__(self, problem: Graph) -> None:
        self._order, self.depths = peel(Adjacency.of(problem.variables, problem.edges))
        self.places = np.empty(problem.variables, np.int32)
        self.places[self._order] = np.arange(problem.variables)
        self.graph = Adjacency.of(problem.variables, self.places[problem.edges])

    def lift(self, values: Values) -> Values:
        return values[self.places]

    def project(self, values: Values) -> Values:
        return values[self._order]


class Palettes:
    """One thread's way down to fewer colours, or to the `asked` number where there is one."""

    def __init__(self, problem: Graph, asked: int | None, run: Run) -> None:
        order = CoreOrder(problem)
        self.graph, self.asked, self.run = order.graph, asked, run.reduced(order)
        self.places = order.places  # Where each of the problem's vertices is in `graph`.
        self.clique: UInt32s = np.zeros(0, np.uint32)  # The largest found.
        self._depths, self._core = order.depths, order.graph
        run.bound("clique", min(problem.variables, 2 if problem.clauses else 1))

    @property
    def best_score(self) -> Score:
        best = self.run.findings.best_score
        assert best, "a colouring is offered before any is improved"
        return best

    @property
    def size(self) -> int:
        """The number of colours to try for now."""
        return self.asked or self.best_score.cost - 1

    def of_size(self, size: int, *, whole: bool = False) -> "Palette":
        """Unless `whole`, vertices that are sure to find a free colour are left till last."""
        vertices = self.graph.vertices if whole else int(np.count_nonzero(self._depths >= size))
        if vertices != self._core.vertices:
            self._core = self.graph.first(vertices)
        return Palette(self, self._core, size)

    def follow(self, attempt: Callable[["Palette", Run], Search]) -> Search:
        """Start an attempt afresh whenever any search saves a colour. Ends if one gives up."""
        size = None
        while size != (size := self.size) and not self.run.findings.settled:
            palette = self.of_size(size)
            with closing(attempt(palette, self.run.reduced(palette))) as search:
                for ticks in search:
                    yield ticks
                    if size != self.size or self.run.findings.settled:
                        break


class Palette(Reduction):
    """Colour `graph`, which is a core of the whole graph, with `size` colours."""

    keeps = Keeps.NOTHING  # In general. What too few colours mean is in `lift_refutation`.

    def __init__(self, palettes: Palettes, graph: Adjacency, size: int) -> None:
        self.palettes, self.graph, self.size = palettes, graph, size

    def start(self) -> Int32s:
        """The best colouring so far, with the vertices of its smallest class blank if need be."""
        return keep_largest(self.palettes.run.best_values()[: self.graph.vertices], self.size)

    def lift(self, values: Values) -> Values:
        return self._completed(values, 0)[0]

    def is_worth_lifting(self, score: Score, source: Findings) -> bool:
        # Where clashes are mended, that takes at least one more colour.
        at_best = Score(score.unsatisfied if self.palettes.asked else 0, self.size + 1)
        return not score.unsatisfied or source.wants(at_best)

    def lift_solution(self, solution: Solution, source: Findings) -> None:
        colours, clashes = self._completed(solution.values, solution.score.unsatisfied)
        source.post(Solution(solution.engine, colours, Score(clashes, count_colours(colours))))

    def lift_bound(self, engine: str, cost: int, source: Findings) -> None:
        """The whole graph needs as many colours as any part of it."""
        source.raise_bound(engine, cost)

    def lift_refutation(self, refutation: Refutation, source: Findings) -> None:
        source.raise_bound(refutation.engine, self.size + 1)
        if self.palettes.asked:
            source.refute(Refutation(refutation.engine))

    def lift_rows(self, rows: Records) -> Records:
        rows["cost"] = self.size
        return rows

    def _completed(self, colours: Values, clashes: int) -> tuple[Int32s, int]:
        """A colouring with its blank vertices and those outside the core filled in.

        Where no number of colours was asked for, vertices that clash are given further ones.
        """
        graph, size = self.palettes.graph, self.size
        whole = np.full(graph.vertices, BLANK, np.int32)
        whole[: len(colours)] = colours
        if not self.palettes.asked:
            if clashes:
                blank_clashes(graph, whole)
            clashes, size = 0, graph.vertices
        return whole, clashes + complete(graph, whole, size)
