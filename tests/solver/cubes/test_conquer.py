import threading
from itertools import repeat

import numpy as np
import pytest

import solver
from solver import solving
from solver.algorithms import parse_parameters
from solver.engines.exact import cdcl
from solver.engines.exact.cadical import Cadical
from solver.engines.exact.cubes import conquer as conquering
from solver.engines.exact.cubes.conquer import conquer
from solver.generate import uniform
from solver.layouts.clauses import normalise
from solver.problems import Formula
from solver.run.cubes import tree as rule
from solver.run.cubes.pool import MemoryPool, Team
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import finish
from tests.support.formulas import broken, ragged

HARD = uniform(200, 5.0, seed=1)  # It has no solution, and takes thousands of conflicts.


@pytest.fixture
def short_cubes(monkeypatch):
    """CaDiCaL decides a small formula at once, so have it seem to run long on some cubes."""
    solve, rng = Cadical.solve, np.random.default_rng(1)

    def sometimes_long(*arguments):
        answer = yield from solve(*arguments)
        return answer._replace(satisfiable=None) if rng.random() < 0.4 else answer

    monkeypatch.setattr(Cadical, "solve", sometimes_long)
    monkeypatch.setattr(conquering, "LEVELS", 2)
    monkeypatch.setattr(conquering, "IDLE_SECONDS", 0)


def count_solutions(formula):
    rows = np.arange(2**formula.variables)
    for clause in formula:
        rows = rows[np.any([(rows >> abs(x) - 1 & 1) == (x > 0) for x in clause], axis=0)]
    return len(rows)


def run_of(pool, shard=0, findings=None):
    return Run(findings or Findings(), np.random.default_rng(1), team=Team(shard, pool))


def cubes_only(formula, run):
    return conquer(normalise(formula), run, lambda: pytest.fail("not split"), looks_random=True)


def refuted_in(pool):
    with pool.tree() as tree:
        return tree.refuted


def solve_in(pool, formula, shard=0, **given):
    parameters = parse_parameters("cnf", formula.variables, {"seed": 1, **given})
    return solving.run(formula, parameters, shard=shard, pool=pool)


def test_shards_that_come_and_go_agree_with_brute_force(short_cubes):
    counts, cubes = [], 0
    for seed in range(32):
        formula = uniform(13, 22, k=5, seed=seed) if seed % 4 else ragged(12, 45, seed)
        rng, pool, findings = np.random.default_rng(seed), MemoryPool(), Findings()
        searches = [cubes_only(formula, run_of(pool, shard, findings)) for shard in range(3)]
        while not findings.decided:
            shard = int(rng.integers(3))
            next(searches[shard], None)
            if rng.random() < 0.02:
                searches[shard].close()
                searches[shard] = cubes_only(formula, run_of(pool, shard, findings))
        for search in searches:
            search.close()

        counts.append(count_solutions(formula))
        assert bool(findings.refutation) == (counts[-1] == 0), seed
        if findings.best:
            assert not broken(formula, formula.answer(findings.best.values))
        for cube in refuted_in(pool):
            assert not count_solutions(Formula.of([*formula, *zip(cube)], formula.variables))
        cubes += len(refuted_in(pool))
    assert counts.count(0) >= 5
    assert counts.count(1) >= 3  # Where one lost cube could lose the only solution.
    assert cubes > 40


def test_a_tree_with_a_gap_is_an_error_and_no_answer(monkeypatch):
    def lose_one(report, branches):
        return rule.Report(*report[:2], branches[1:])

    monkeypatch.setattr(rule.Report, "_replace", lose_one)

    run = run_of(MemoryPool())
    with pytest.raises(RuntimeError, match="do not cover"):
        finish(cubes_only(uniform(60, 5.0, seed=1), run))
    assert not run.findings.refutation


def test_the_cubes_of_another_formula_are_not_trusted():
    pool = MemoryPool()
    assert solve_in(pool, HARD).status == "UNSATISFIABLE"
    easier = Formula.of(list(HARD)[:500], HARD.variables)
    assert solve_in(pool, easier, shard=1, algorithm="cdcl").status == "SATISFIABLE"


def test_shards_with_other_seeds_split_the_same_conditioned_formula():
    pool, formula = MemoryPool(), uniform(230, 4.4, seed=2)
    first = solve_in(pool, formula, assume=[1, -2], threads=2)
    assert (first.status, first.engine) == ("UNSATISFIABLE", "cdcl")
    assert len(refuted_in(pool)) >= 16
    with pool.tree() as tree:
        tree.refuted.pop()
    with pytest.raises(RuntimeError, match="do not cover"):  # So it does read this very tree.
        solve_in(pool, formula, shard=1, assume=[1, -2], seed=2)


def test_with_a_proof_nothing_is_split():
    pool = MemoryPool()
    result = solve_in(pool, HARD, proof=True, threads=2)
    assert (result.status, result.proof.checked, refuted_in(pool)) == ("UNSATISFIABLE", True, [])


@pytest.mark.parametrize("clauses", [[], [[]], [[1], [-1]], [[1, -1]], [[1], [-1, 2]]])
def test_the_smallest_formulas_on_many_threads(clauses):
    given = {"problem": {"clauses": clauses}, "algorithm": "cdcl"}
    assert solver.solve(**given, threads=3).status == solver.solve(**given).status != "UNKNOWN"


def test_the_whole_search_is_closed_once_the_cubes_are_done():
    pool, closed = MemoryPool(), threading.Event()

    def endless():
        try:
            yield from repeat(1.0)
        finally:
            closed.set()

    runs = [run_of(pool, shard) for shard in range(2)]
    whole, cubes = (conquer(normalise(HARD), run, endless, looks_random=False) for run in runs)
    next(whole)
    finish(cubes)
    assert not closed.is_set()
    finish(whole)
    assert closed.is_set()
    assert all(run.findings.refutation for run in runs)


def test_further_shards_search_the_whole_formula_in_ways_of_their_own():
    ticks = [sum(cdcl.decide(HARD, run_of(None, shard))) for shard in (0, 0, 1)]
    assert ticks[0] == ticks[1] != ticks[2]
