import numpy as np
import pytest

import solver
from benchmarks.made_problems import factoring
from solver.engines.exact.simulate import Simulator
from solver.engines.exact.simulate.backtracking import SEARCHING, SOLVED, Simulation, advance
from solver.generate import uniform
from solver.layouts.clauses import count_broken, normalise
from solver.problems import Formula
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import finish
from tests.support.formulas import pigeonhole, ragged


def simulated(formula, time_limit=1000):
    run = Run(Findings(), np.random.default_rng(1))
    finish(Simulator(normalise(formula), run, time_limit).search())
    return run.findings


def test_backtracking_in_any_order_and_in_any_slices_agrees_with_cadical():
    rng, verdicts = np.random.default_rng(1), []
    for seed in range(300):
        formula = uniform(12 + seed % 20, 4.6, seed=seed) if seed % 3 else ragged(25, 75, seed)
        clauses = normalise(formula)
        order = rng.permutation(formula.variables).astype(np.uint32)
        simulation = Simulation.of(clauses, order, rng)
        while simulation.state == SEARCHING:
            advance(simulation, int(rng.integers(1, 500)))
        verdicts.append(simulation.state == SOLVED)
        assert verdicts[-1] == (solver.solve(formula, algorithm="cdcl").status == "SATISFIABLE")
        if verdicts[-1]:
            assert count_broken(clauses, simulation.solution(formula.variables)) == 0
    assert 100 < sum(verdicts) < 200


def test_the_inputs_are_found_however_the_variables_are_numbered():
    formula = factoring(3_001 * 4_001, 12)
    numbers = np.random.default_rng(1).permutation(formula.variables) + 1
    shuffled = [[np.sign(x) * numbers[abs(x) - 1] for x in clause] for clause in formula]
    values = simulated(Formula.of(shuffled)).best.values
    assert values[numbers[:12] - 1] @ 2 ** np.arange(12) in (3_001, 4_001)


def test_it_gives_up_without_a_claim_where_it_could_not_end():
    assert not simulated(pigeonhole(20)).decided
    assert not simulated(factoring(2**89 - 1, 45), time_limit=10).decided


@pytest.mark.parametrize(
    ("number", "status"),
    [(8_388_617 * 16_777_213, "SATISFIABLE"), (2**47 + 5, "UNSATISFIABLE")],
    ids=["two factors", "a prime"],
)
def test_auto_factors_a_number_that_clause_learning_cannot(number, status):
    result = solver.solve(factoring(number, 24), seed=1)
    assert (result.status, result.engine) == (status, "simulate")
