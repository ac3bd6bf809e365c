from itertools import combinations, product

import numpy as np
import pytest

import solver
from solver.engines.exact import small_parts
from solver.generate import uniform
from solver.portfolios import parts
from solver.portfolios.techniques import without
from solver.problems import HARD, Formula, Graph, WeightedFormula
from tests.support.formulas import pigeonhole


def side_by_side(formulas):
    clauses, first = [], 0
    for formula in formulas:
        clauses += [[x + first if x > 0 else x - first for x in clause] for clause in formula]
        first += max(abs(x) for clause in formula for x in clause)
    return Formula.of(clauses)


def least_cost(clauses, weights, variables):
    def cost(values):
        holds = [any(values[abs(x) - 1] == (x > 0) for x in clause) for clause in clauses]
        broken = [weight for weight, held in zip(weights, holds, strict=True) if not held]
        return np.inf if HARD in broken else sum(broken)

    return min(map(cost, product([False, True], repeat=variables)))


def test_thousands_of_groups_are_proved_without_a_solver():
    formula = side_by_side([[[1, 2, 3], [-1], [-2], [-3]]] * 1500)
    result = solver.solve(WeightedFormula(formula, np.tile([HARD, 2, 3, 4], 1500)), seed=1)
    assert (result.status, result.cost, result.engine) == ("OPTIMUM", 3000, "branch")


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("kept", [4, 1])
def test_the_optimum_is_the_sum_of_the_parts(kept, threads, monkeypatch):
    def only_some(weighted, roots, values):
        return (yield from solve(weighted, roots, values)) & (roots % 4 < kept)

    solve = small_parts.solve
    monkeypatch.setattr(small_parts, "solve", only_some)
    rng = np.random.default_rng(1)
    groups = [[*uniform(6, 4, 2, seed), []] for seed in range(14)]
    weights = [[HARD, HARD, *rng.integers(0, 9, 23).tolist()] for _ in groups]
    problem = WeightedFormula(side_by_side(groups), np.ravel(weights))
    result = solver.solve(problem, seed=1, threads=threads)
    optimum = sum(least_cost(*each, 6) for each in zip(groups, weights, strict=True))
    assert (result.status, result.cost) == ("OPTIMUM", optimum)


def test_one_part_without_a_solution_refutes_the_whole():
    easy = [list(uniform(60, 3, seed=seed)) for seed in range(10)]
    with without() as used:
        assert solver.solve(side_by_side(easy), seed=1).status == "SATISFIABLE"
    assert "parts" in used
    formula = side_by_side([*easy, list(pigeonhole(3))])
    assert solver.solve(formula, seed=1).status == "UNSATISFIABLE"
    all_hard = WeightedFormula(formula, np.full(formula.clauses, HARD))
    assert solver.solve(all_hard, seed=1).status == "UNSATISFIABLE"


@pytest.mark.parametrize(
    ("colors", "status"), [(None, "SATISFIABLE"), (14, "SATISFIABLE"), (11, "UNSATISFIABLE")]
)
def test_a_graph_needs_the_colours_of_its_neediest_part(colors, status):
    cliques = [range(20 * i, 20 * i + 3 + i) for i in range(parts.MAX_PARTS + 2)]
    edges = np.array([edge for each in cliques for edge in combinations(each, 2)], np.int32)
    result = solver.solve(Graph(200, edges), seed=1, **({"colors": colors} if colors else {}))
    assert (result.status, result.stop) == (status, "solved")
    assert colors == 11 or len(set(result.values)) == 12
