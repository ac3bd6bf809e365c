"""What a reduction passes back, and the one that leaves out unused variables."""

import tracemalloc

import numpy as np
import pytest

import solver
from solver.problems import HARD, Formula, Graph, WeightedFormula
from solver.run.findings import Findings
from solver.run.reduction import Keeps, Reduction
from solver.run.run import Run

FAR = 5_000_000


class Reversal(Reduction):
    def __init__(self, keeps):
        self.keeps = keeps

    def lift(self, values):
        return values[::-1].copy()

    project = lift


def runs(*keeps):
    outer = inner = Run(Findings(), np.random.default_rng(1))
    for each in keeps:
        inner = inner.reduced(Reversal(each))
    return outer, inner


def test_findings_pass_through_reductions_that_keep_them():
    outer, inner = runs(Keeps.EVERYTHING, Keeps.EVERYTHING, Keeps.EVERYTHING)
    inner.offer("inner", np.array([0, 1]), 2, 9)
    inner.bound("inner", 4)
    inner.fraction = 0.5
    assert (outer.best_values().tolist(), outer.findings.best_score) == ([1, 0], (2, 9))
    assert (outer.findings.bound, outer.fraction) == (4, 0.5)
    outer.offer("outer", np.array([7, 8]), 0, 4)
    assert (inner.best_values().tolist(), inner.findings.settled) == ([8, 7], True)
    inner.refute("inner")
    assert outer.findings.refutation.engine == "inner"


def test_one_reduction_that_keeps_nothing_lets_only_a_solution_through():
    outer, inner = runs(Keeps.EVERYTHING, Keeps.NOTHING, Keeps.EVERYTHING)
    inner.offer("inner", np.array([0, 1]), 2)
    inner.bound("inner", 4)
    inner.refute("inner")
    assert inner.findings.settled
    assert (outer.findings.best, outer.findings.bound, outer.findings.refutation) == (None, 0, None)
    inner.offer("inner", np.array([0, 1]), 0)
    assert outer.best_values().tolist() == [1, 0]


SPARSE = {
    "refuted": (Formula.of([[1, FAR], [-1, FAR], [1, -FAR], [-1, -FAR]]), "UNSATISFIABLE", None),
    "weighted": (
        WeightedFormula(Formula.of([[1, FAR], [-1], [-FAR]]), np.array([HARD, 2, 3])),
        "OPTIMUM",
        2,
    ),
}


@pytest.mark.parametrize(
    ("case", "algorithm"), [("refuted", "auto"), ("refuted", "cdcl"), ("weighted", "auto")]
)
def test_unused_variables_take_no_more_memory_than_the_answer(case, algorithm):
    problem, status, cost = SPARSE[case]
    solver.solve([[1]], algorithm=algorithm)  # Loading the kernels is not what is measured.
    tracemalloc.start()
    try:
        result = solver.solve(problem, algorithm=algorithm, seed=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (result.status, result.cost) == (status, cost)
    assert peak < 20 * FAR


def test_a_start_is_kept_for_variables_that_are_left_out():
    result = solver.solve(Formula.of([[1, 5000]]), initial=[-1, 5000, 77, -78], seed=1)
    assert {77, -78} <= set(result.assignment.tolist())


@pytest.mark.parametrize(("edges", "colours"), [([], 1), ([[7, 9], [7, 4000], [9, 4000]], 3)])
def test_lone_vertices_take_no_further_colour(edges, colours):
    result = solver.solve(Graph(5000, np.array(edges, np.int32).reshape(-1, 2)), seed=1)
    assert (result.status, result.colors, result.bound) == ("SATISFIABLE", colours, colours)
