"""The paper's three methods keep giving the first release's answer for a formula and a seed.

`seeds.json` was written by commit 3102adb. Add to it if need be, but never change an entry.
"""

import hashlib
import json
import random
from pathlib import Path

import pytest

import solver


def clauses(variables, count, lengths, seed):
    rng = random.Random(seed)
    return [
        [rng.choice((-1, 1)) * rng.randint(1, variables) for _ in range(rng.choice(lengths))]
        for _ in range(count)
    ]


CASES = {
    "easy": (clauses(100, 380, (3,), seed=1), {}),
    "hard": (clauses(300, 1350, (3,), seed=2), {}),
    "ragged": (clauses(120, 700, (2, 3, 5, 9), seed=3), {}),
    "sparse": ({"clauses": clauses(40, 170, (3,), seed=6), "variables": 900}, {}),
    "tries": (clauses(150, 690, (3,), seed=7), {"tries": 18}),
    "initial": (clauses(100, 420, (3,), seed=8), {"initial": [1, -2, 3, -50]}),
}


def answer(case, algorithm, seed):
    problem, parameters = CASES[case]
    result = solver.solve(problem, algorithm=algorithm, seed=seed, **parameters)
    values = result.assignment.tolist()
    digest = hashlib.sha256(json.dumps(values).encode()).hexdigest()[:16]
    return [result.status, result.unsatisfied, result.sweeps, digest]


RELEASED = json.loads(Path(__file__).with_name("seeds.json").read_text())


@pytest.mark.parametrize("key", RELEASED)
def test_a_seed_gives_the_released_answer(key):
    case, algorithm, seed = key.split(", ")
    assert answer(case, algorithm, int(seed)) == RELEASED[key]
