"""The layout, the tabu search and the encoding, each against trying every assignment."""

from itertools import islice, product

import numpy as np
import pytest
from pysat.solvers import Minisat22

from solver.engines.local import tabu
from solver.layouts.tables import Tables, count_broken
from solver.reductions.csp_to_cnf import CspToCnf
from solver.run.findings import Findings
from solver.run.run import Run
from tests.support.constraints import broken, csp_of, ragged_csp, solutions


def named(problem, indices):
    return tuple(domain[i] for domain, i in zip(problem.domains, indices, strict=True))


def improve(problem, slices):
    run = Run(Findings(), np.random.default_rng(1))
    start = np.zeros(problem.variables, np.int32)
    list(islice(tabu.improve(Tables.of(problem), start, run), slices))
    return run.findings.best


@pytest.mark.parametrize("seed", range(6))
def test_the_network_counts_what_is_broken(seed):
    problem = ragged_csp(4, 12, seed)
    tables = Tables.of(problem)
    for indices in product(*(range(len(domain)) for domain in problem.domains)):
        expected = broken(problem, named(problem, indices))
        assert count_broken(tables, np.array(indices, np.int32)) == expected


def test_a_dense_table_is_kept_as_what_it_leaves_out():
    unequal = [[a, b] for a in range(30) for b in range(30) if a != b]
    problem = csp_of(dict.fromkeys("ab", range(30)), ("allowed", "ab", unequal))
    assert len(Tables.of(problem).constraint_of) == 30


@pytest.mark.parametrize("seed", range(12))
def test_tabu_search_breaks_as_few_as_can_be(seed):
    problem = ragged_csp(5, 10, seed)
    best = improve(problem, slices=1)
    fewest = min(broken(problem, values) for values in product(*problem.domains))
    assert best.score.unsatisfied == broken(problem, named(problem, best.values)) == fewest


def test_tabu_search_fills_a_latin_square():
    cells = [[f"{row},{column}" for column in range(12)] for row in range(12)]
    lines = [("all_different", line) for line in [*cells, *zip(*cells, strict=True)]]
    problem = csp_of({cell: range(12) for row in cells for cell in row}, *lines)
    assert broken(problem, improve(problem, slices=100).values) == 0


@pytest.mark.parametrize(
    "problem",
    [
        *(ragged_csp(5, 5, seed) for seed in range(20)),
        csp_of(dict.fromkeys("abcd", range(4)), ("all_different", "abcd")),
    ],
)
def test_the_models_of_the_encoding_are_the_solutions(problem):
    tables, found = Tables.of(problem), []
    encoding = CspToCnf(problem, tables)
    with Minisat22(bootstrap_with=list(encoding.formula)) as peer:
        while peer.solve():
            indices = encoding.lift(np.array(peer.get_model()) > 0)
            found.append(named(problem, indices))
            peer.add_clause((-1 - tables.first_slots[:-1] - indices).tolist())
    assert set(found) == set(solutions(problem))
