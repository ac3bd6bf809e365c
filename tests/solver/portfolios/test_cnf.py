import threading
from itertools import combinations

import numpy as np
import pytest

import solver
from solver.generate import uniform
from solver.layouts.clauses import normalise
from solver.portfolios.cnf_residue import colour
from solver.portfolios.features import Features
from solver.problems import Formula
from solver.problems.formula import as_literals
from solver.reductions.cnf_to_graph import find_graph
from solver.run.findings import Findings
from solver.run.run import Run
from tests.support.formulas import broken, pigeonhole, planted


def colouring(vertices, colours, density, seed):
    """The direct encoding of a graph that has such a colouring, and the graph's edges."""
    rng = np.random.default_rng(seed)
    pairs = [(a, b) for a, b in combinations(range(vertices), 2) if (a - b) % colours]
    edges = [[a, b] for a, b in pairs if rng.random() < density]
    choices = np.arange(1, vertices * colours + 1).reshape(vertices, colours).tolist()
    once = [[-a, -b] for choice in choices for a, b in combinations(choice, 2)]
    apart = [[-x, -y] for a, b in edges for x, y in zip(choices[a], choices[b], strict=True)]
    return apart + choices + once, edges


def test_random_formulas_are_told_from_encodings():
    for formula in uniform(300, 4.2, seed=1), uniform(100, 21, 5, seed=1), planted(300, 4.4, 1):
        assert Features.of(normalise(formula)).looks_random
    assert not Features.of(normalise(pigeonhole(6))).looks_random


def test_an_encoded_graph_is_found_and_coloured():
    clauses, edges = colouring(60, 8, 0.5, seed=1)
    formula, findings = Formula.of(clauses), Findings()
    assert find_graph(normalise(formula)).graph.edges.tolist() == edges
    list(colour(normalise(formula), Run(findings, np.random.default_rng(1))))
    assert findings.best.engine == "tabu"
    assert broken(formula, as_literals(findings.best.values)) == 0


@pytest.mark.parametrize(
    "stranger", [[-1, -5], [-1, 4], [-1, -4, -7], [1, 4, 7], [1, 2], [-1, -99]]
)
def test_any_other_clause_makes_it_no_graph(stranger):
    clauses, _ = colouring(6, 3, 0.5, seed=1)
    assert find_graph(normalise(Formula.of([*clauses, stranger]))) is None


def test_units_and_pure_literals_alone_need_no_engine():
    result = solver.solve([[1], [-1, 2], [-2, 3, 4], [4, -5], [-6], [7], [-8]], seed=1)
    assert (result.status, result.engine, len(result.trace)) == ("SATISFIABLE", "simplify", 1)


def test_an_over_constrained_formula_gets_inn_s_low_count():
    walked = threading.Event()

    def watch(progress):
        if b"walk" in progress.rows["engine"]:
            walked.set()

    formula = uniform(2000, 8, seed=1)
    result = solver.solve(formula, seed=1, on_progress=watch, cancel=walked)
    # The other annealer may have bettered it by the time that the cancel is heard.
    assert result.status == "UNKNOWN" and result.engine in ("inn", "sa")
    # A random assignment breaks about 2,000 clauses, `walk` 750, and the paper's slow anneal 400.
    assert result.unsatisfied == broken(formula, result.assignment) < 440
