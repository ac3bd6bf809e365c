"""Does INN help the search on a model, as its start or as its guide to what to free?

    python -m benchmarks.guidance

The budgets are counted in work and not in seconds, so a busy machine does not change the figures.
A start is followed by one cool anneal, and INN's own work comes on top. The last column of that
table is a hot anneal that has INN's work too. A guide picks the variables of each neighbourhood,
after the hot anneal: at random, where the values cost most, where INN gives them the least
chance, or by the model's structure as `auto` does.
"""

import argparse
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np

from benchmarks import made_models as made
from benchmarks.models import read
from benchmarks.tables import print_header, print_row
from solver.arrays import Float64s, Int64s, Values
from solver.check.models import score
from solver.engines.annealing.potts import annealing, sums
from solver.engines.annealing.potts.neurons import Neurons
from solver.engines.exact.cpsat import neighbourhoods
from solver.engines.local.model import LocalSearch
from solver.engines.local.model.rounds import KEEPING_HEAT
from solver.model.flat import Flat
from solver.model.flattening import Forms
from solver.problems import Csp
from solver.problems.nodes import NONE
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import finish, limited

MODELS = {
    "covering": partial(made.covering, 2_000),
    "knapsack": partial(made.knapsack, 500),
    "roster": partial(made.roster, 30),
    "assignment": partial(made.assignment, 10, 200),
}
GREEDY, ANNEAL, NEIGHBOURHOODS = 5e7, 3e8, 5e8  # Ticks.
BRISK = annealing.InnParameters(cooling=0.95, max_sweeps=4, seed=0)


class Averaged(sums.SumField):
    """Adds up each value's chances over the anneal."""

    def __init__(self, flat: Flat) -> None:
        super().__init__(flat, True)
        self.totals = np.zeros(int(flat.sizes.sum()))

    def update(self, neurons: Neurons, first: int, last: int, temperature: float) -> float:
        self.totals += neurons.chances[: len(self.totals)]
        return super().update(neurons, first, last, temperature)


class Trial:
    def __init__(self, problem: Csp, seed: int) -> None:
        flat = Forms(problem.dag).flat(with_globals=False)
        assert flat
        self.problem, self.seed, self.flat, self.field = problem, seed, flat, Averaged(flat)
        run, local = self._begin()
        finish(limited(local.weigh(run), GREEDY))
        self.greedy, (run, _) = run.best_values(), self._begin()
        self.ticks = sum(annealing.anneal(self.field, sums.with_temperatures(BRISK), run))
        self.inn, self.random = run.best_values(), run.rng.integers(flat.sizes)
        self.hot = self._anneal(self.greedy, 1.0, ANNEAL + self.ticks)

    def starts(self) -> list[float]:
        cool = [self._anneal(x, KEEPING_HEAT, ANNEAL) for x in (self.random, self.greedy, self.inn)]
        return list(map(self._objective, [*cool, self.hot]))

    def guides(self) -> list[float]:
        weights = np.ones_like, self._prices, self._doubts
        return [*(self._improve([partial(_draw, x)]) for x in weights), self._improve([])]

    def _begin(self, start: Values | None = None) -> tuple[Run, LocalSearch]:
        run, dag = Run(Findings(), np.random.default_rng(self.seed), traced=False), self.problem.dag
        if start is not None:
            run.offer("initial", start, *score(dag, start))
        return run, LocalSearch(dag, self.problem.domains, run.rng)

    def _anneal(self, start: Values, heat: float, ticks: float) -> Run:
        run, local = self._begin(start)
        finish(local.anneal(run, lambda _: local.ticks / ticks, heat))
        return run

    def _improve(self, kinds: list[neighbourhoods.Neighbourhood]) -> float:
        run, local = self._begin(self.hot.best_values())
        search = neighbourhoods.search(self.problem.dag, kinds or local.neighbourhoods(), run)
        finish(limited(search, NEIGHBOURHOODS))
        return self._objective(run)

    def _objective(self, run: Run) -> float:
        cost = run.findings.best_cost
        return np.nan if cost is None else self.problem.objective_of(cost)

    def _prices(self, values: Values) -> Float64s:
        """What each variable costs beyond the least that it could."""
        flat, prices = self.flat, self.flat.prices()
        paid = prices * flat.evaluate(values)[0] - np.minimum(prices * flat.highs, 0)
        return np.bincount(flat.variable_of - NONE, paid)[1:].astype(float)

    def _doubts(self, values: Values) -> Float64s:
        firsts, totals = self.flat.sizes.cumsum() - self.flat.sizes, self.field.totals
        doubts: Float64s = 1 - totals[firsts + values] / np.add.reduceat(totals, firsts)
        return doubts


def _draw(
    weigh: Callable[[Values], Float64s], values: Values, size: int, rng: np.random.Generator
) -> Int64s:
    weights = weigh(values).clip(0)
    weights = weights + 0.1 * weights.mean() + 1e-9
    return np.sort(
        rng.choice(len(values), min(size, len(values)), False, p=weights / weights.sum())
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seeds", type=int, default=3, help="each figure is their median")
    seeds = range(parser.parse_args().seeds)
    trials = {name: [Trial(read(make(seed=1)), x) for x in seeds] for name, make in MODELS.items()}
    for measure, columns in {
        Trial.starts: ("start", "random", "greedy", "INN", "hot"),
        Trial.guides: ("guide", "random", "greedy", "INN", "structure"),
    }.items():
        print_header(*columns)
        for name, some in trials.items():
            print_row(name, *map(median, zip(*map(measure, some), strict=True)))
        print()


if __name__ == "__main__":
    main()
