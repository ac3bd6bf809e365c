import subprocess
import sys

import numpy as np
import psutil
import pytest

import solver
from solver.engines.exact.children.child import in_turns
from solver.engines.exact.kissat import PROGRAM, decide
from solver.generate import uniform
from solver.portfolios import cnf, cnf_residue
from solver.run.findings import Findings
from solver.run.run import Run
from tests.support.formulas import pigeonhole
from tests.support.service import eventually

HOPELESS = f"""
import sys, time
from array import array
from random import Random

from solver.engines.exact.children.child import Child, in_turns

rng = Random(1)
literals = [rng.randint(1, 2000) * rng.choice((-1, 1)) * (i % 4 < 3) for i in range(40_000)]
payload = array("i", literals).tobytes()
child = Child.of("{PROGRAM}", "Kissat")
asking = child.ask("solve", payload, variables=2000, seed=0)
for _ in in_turns(asking) if sys.argv[1] == "stopped" else asking:
    if child.process:
        print(child.process.pid, flush=True)
        time.sleep(60)
"""


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("state", ["running", "stopped"])
def test_a_killed_process_leaves_no_kissat(state):
    command = [sys.executable, "-c", HOPELESS, state]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as owner:
        try:
            kissat = psutil.Process(int(owner.stdout.readline()))
            eventually(lambda: kissat.status() == state)
        finally:
            owner.kill()
    try:
        eventually(lambda: is_gone(kissat))
    finally:
        if not is_gone(kissat):
            kissat.kill()


def test_a_child_that_takes_turns_is_charged_by_the_clock_and_dies_with_its_search():
    def stopped():
        return [x for x in psutil.Process().children(True) if x.status() == psutil.STATUS_STOPPED]

    turns = in_turns(decide(uniform(2000, 5.0, seed=1), Run(Findings(), None)))
    eventually(lambda: next(turns) and stopped())
    (kissat,) = stopped()
    before = kissat.cpu_times().user
    eventually(lambda: next(turns) >= 2e7 and kissat.cpu_times().user > before)
    turns.close()
    eventually(lambda: is_gone(kissat))


def test_the_seed_fixes_the_model_and_another_seed_gives_another():
    formula = uniform(300, 4.0, seed=3)
    first, again, *others = (
        solver.solve(formula, algorithm="kissat", seed=seed).assignment for seed in (1, 1, 2, 3)
    )
    assert np.array_equal(first, again)
    assert not all(np.array_equal(first, other) for other in others)


def test_a_refutation_gets_its_proof_from_cadical():
    result = solver.solve(pigeonhole(4), algorithm="kissat", proof=True)
    assert (result.status, result.engine) == ("UNSATISFIABLE", "cdcl") and result.proof


def test_auto_hands_over_to_kissat_after_the_head_start(monkeypatch):
    monkeypatch.setattr(cnf_residue, "HEAD_START", 0)
    monkeypatch.setattr(cnf_residue, "SET_UP_PER_LITERAL", 1e9)
    monkeypatch.setattr(cnf, "MAX_TINY_LITERALS", 0)
    # The unit makes the simplified formula's numbering differ from the one that Kissat gets.
    clauses = [[1], *([x + np.sign(x).item() for x in clause] for clause in pigeonhole(5))]
    result = solver.solve(clauses, seed=1)
    assert (result.status, result.engine) == ("UNSATISFIABLE", "kissat")
    assert solver.solve(clauses, seed=1, proof=True).engine == "cdcl"
    result = solver.solve(clauses[:-1], seed=1)
    assert (result.status, result.engine) == ("SATISFIABLE", "kissat")
