"""Answer questions by trying every assignment, and hold a result to those answers."""

from itertools import product

import numpy as np

import solver
from solver.problems import HARD, Formula, Graph, WeightedFormula


class Truth:
    """`holds[i, m]` says whether the assignment `rows[i]` keeps constraint m."""

    def __init__(self, problem, colours=None):
        self.problem, self.colours = problem, colours
        values = range(1, colours + 1) if colours else (0, 1)
        self.rows = np.array(list(product(values, repeat=problem.variables)), int)
        self.weights = getattr(problem, "weights", np.full(problem.clauses, HARD))
        self.hard = np.flatnonzero(self.weights == HARD)
        if isinstance(problem, Graph):
            columns = [self.rows[:, a] != self.rows[:, b] for a, b in problem.edges]
        else:
            formula = getattr(problem, "formula", problem)
            columns = [self._any(clause) for clause in formula]
        self.holds = np.array(columns, bool).reshape(problem.clauses, len(self.rows)).T
        self.costs = ~self.holds @ np.maximum(self.weights, 0)

    def solutions(self, assumptions, constraints=None):
        """The places of the rows that keep these, or else all the hard constraints."""
        kept = self.holds[:, self.hard if constraints is None else constraints].all(axis=1)
        for each in assumptions:
            if self.colours:
                vertex, colour = map(int, each.split("="))
                kept &= self.rows[:, vertex - 1] == colour
            else:
                kept &= self._any([each])
        return np.flatnonzero(kept)

    def spelt(self, place, over):
        row = self.rows[place].tolist()
        return tuple(row[v - 1] if self.colours else v if row[v - 1] else -v for v in over)

    def place_of(self, result):
        row = result.values if self.colours else (result.assignment > 0)
        return np.flatnonzero((self.rows == row).all(axis=1))[0]

    def _any(self, literals):
        true = np.zeros(len(self.rows), bool)
        for literal in literals:
            true |= self.rows[:, abs(literal) - 1] == (literal > 0)
        return true


def ask_everything(truth, assume, over, most, **parameters):
    """Ask all the questions in one job, check each answer, and return the status."""
    result = solver.solve(
        truth.problem,
        assume=assume,
        over=over,
        solutions=most,
        forced=True,
        explain=True,
        **({"colors": truth.colours} if truth.colours else {}),
        **parameters,
    )
    places = truth.solutions(assume)
    assert result.stop == "solved"
    assert (result.status == "UNSATISFIABLE") == (len(places) == 0)
    if not len(places):
        check_conflict(truth, assume, result.conflict)
        assert (result.count, result.solutions, result.complete) == (0, [], True)
        return result.status

    found = truth.place_of(result)
    assert found in places
    assert truth.costs[found] == truth.costs[places].min()
    assert result.broken == (np.flatnonzero(~truth.holds[found]) + 1).tolist()

    cheapest = {}
    for place in sorted(places, key=truth.costs.__getitem__):
        cheapest.setdefault(truth.spelt(place, over), truth.costs[place])
    listed = list(map(tuple, result.solutions))
    assert len(set(listed)) == len(listed) == result.count == min(most, len(cheapest))
    assert [cheapest[each] for each in listed] == list(cheapest.values())[:most]
    assert result.complete == (len(cheapest) <= most)

    columns = [sorted(set(column)) for column in zip(*cheapest, strict=True)]
    if truth.colours:
        assert result.possible == dict(zip(map(str, over), columns, strict=True))
    else:
        assert result.forced == [column[0] for column in columns if len(column) == 1]
    return result.status


def check_conflict(truth, assume, conflict):
    assumptions, constraints = conflict["assumptions"], [m - 1 for m in conflict["constraints"]]
    assert conflict["minimal"]
    assert set(assumptions) <= set(assume)
    assert set(constraints) <= set(truth.hard)
    assert not len(truth.solutions(assumptions, constraints))
    for i in range(len(assumptions)):
        assert len(truth.solutions(assumptions[:i] + assumptions[i + 1 :], constraints))
    for i in range(len(constraints)):
        assert len(truth.solutions(assumptions, constraints[:i] + constraints[i + 1 :]))


def random_formula(rng, weighted=False):
    """Small, with repeated literals, tautologies, units, pure and unused variables."""
    variables = int(rng.integers(1, 9))
    lengths = rng.choice(5, rng.integers(0, 3 * variables + 2), p=[0.01, 0.09, 0.35, 0.45, 0.1])
    clauses = [random_literals(rng, variables, length) for length in lengths]
    formula = Formula.of(clauses, variables + int(rng.integers(2)))
    if not weighted:
        return formula
    return WeightedFormula(formula, rng.choice([HARD, HARD, 0, 1, 1, 2, 5, 40], len(clauses)))


def random_literals(rng, variables, count):
    return (rng.integers(1, variables + 1, count) * rng.choice([-1, 1], count)).tolist()


def random_over(rng, variables):
    return (rng.permutation(variables)[: rng.integers(variables + 1) + 1] + 1).tolist()
