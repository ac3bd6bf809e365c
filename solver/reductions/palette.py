"""What the colouring searches work on: one number of colours at a time."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from solver.arrays import Int32s, Records, UInt32s, Values
from solver.layouts.adjacency import Adjacency, peel
from solver.layouts.colourings import BLANK, blank_clashes, complete, count_colours, keep_largest
from solver.problems import Graph
from solver.problems.score import Score
from solver.run.findings import Solution
from solver.run.run import Run
from solver.run.search import Search

TRIANGLE = Graph(3, np.array([[0, 1], [0, 2], [1, 2]], np.int32))  # To precompile on.


class Descent:
    """One thread's way down to fewer colours, or to the `asked` number where there is one.

    Vertices are renumbered from the innermost core outwards, so that every core is a prefix.
    """

    def __init__(self, problem: Graph, asked: int | None, run: Run) -> None:
        order, self.depths = peel(Adjacency.of(problem.variables, problem.edges))
        renumbered = np.empty(problem.variables, np.int32)
        renumbered[order] = np.arange(problem.variables)
        self.graph = Adjacency.of(problem.variables, renumbered[problem.edges])
        self.asked = asked
        self.run = run.within(lambda colours: colours[renumbered], order)
        self.clique: UInt32s = np.zeros(0, np.uint32)  # The largest found.
        self._core = self.graph
        run.bound(asked or min(problem.variables, 2 if problem.clauses else 1))

    @property
    def best(self) -> Solution:
        assert self.run.findings.best, "a colouring is offered before any is improved"
        return self.run.findings.best

    @property
    def palette(self) -> int:
        """The number of colours to try for now."""
        return self.asked or self.best.score.cost - 1

    def task(self, palette: int, *, whole: bool = False) -> "Task":
        """Unless `whole`, vertices that are sure to find a free colour are left till last."""
        vertices = self.graph.vertices if whole else int(np.count_nonzero(self.depths >= palette))
        if vertices != self._core.vertices:
            self._core = self.graph.first(vertices)
        run = self.run
        return Task(
            run.findings,
            run.rng,
            run.thread,
            run.traced,
            descent=self,
            graph=self._core,
            palette=palette,
        )

    def follow(self, attempt: Callable[["Task"], Search]) -> Search:
        """Start an attempt afresh whenever any search saves a colour. Ends if one gives up."""
        palette = None
        while palette != (palette := self.palette) and not self.run.findings.settled:
            with closing(attempt(self.task(palette))) as search:
                for cost in search:
                    yield cost
                    if palette != self.palette:
                        break

    def offer(self, engine: str, colours: Values, clashes: int, palette: int) -> None:
        """Put forward a colouring of the first vertices, with the blank and the rest filled in.

        Where no number of colours was asked for, vertices that clash are given further ones.
        """
        whole = np.full(self.graph.vertices, BLANK, np.int32)
        whole[: len(colours)] = colours
        if not self.asked:
            if clashes:
                blank_clashes(self.graph, whole)
            clashes, palette = 0, self.graph.vertices
        clashes += complete(self.graph, whole, palette)
        self.run.offer(engine, whole, clashes, count_colours(whole))


@dataclass(kw_only=True)
class Task(Run):
    """A Run on which to colour `graph` with `palette` colours, as a step of a descent."""

    descent: Descent
    graph: Adjacency
    palette: int

    def start(self) -> Int32s:
        """The best colouring so far, with the vertices of its smallest class blank if need be."""
        return keep_largest(self.descent.run.best_values()[: self.graph.vertices], self.palette)

    def offer(self, engine: str, values: Values, unsatisfied: int, cost: int = 0) -> None:
        # Where clashes are mended, that takes at least one more colour.
        at_best = Score(unsatisfied if self.descent.asked else 0, self.palette + 1)
        if not unsatisfied or self.findings.would_improve(at_best):
            self.descent.offer(engine, self.lift(values), unsatisfied, self.palette)

    def record(self, engine: str, rows: Records, sweeps: int | None = None) -> None:
        rows["cost"] = self.palette
        super().record(engine, rows, sweeps)

    def refute(self, engine: str) -> None:
        """Report a proof that `palette` colours are too few."""
        if self.descent.asked:
            super().refute(engine)
        else:
            self.bound(self.palette + 1)
