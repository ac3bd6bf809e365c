"""The annealing equations, transcribed plainly, and ways to run the real thing beside them."""

import hashlib
import math
from typing import NamedTuple

import numpy as np

from solver.engines.annealing.binary import InnParameters, anneal, wire
from solver.generate import uniform
from solver.layouts.clauses import normalise
from solver.problems import Formula
from solver.run.findings import Findings
from solver.run.run import Run


class Clause(NamedTuple):
    literals: list[int]
    weight: float = 1
    softness: float = 1


def chance_broken(literals, v):
    return math.prod((1 - math.copysign(1, each) * v[abs(each) - 1]) / 2 for each in literals)


def update(method, clauses, v, variable, temperature):
    """A variable's new v, or None where infinite terms tie and a coin decides."""
    u, infinite = 0.0, {1: 0.0, -1: 0.0}
    for literals, weight, softness in clauses:
        for sign in (1, -1):
            if sign * variable in literals:
                p = chance_broken([each for each in literals if abs(each) != variable], v)
                if method == "ann":
                    u += weight * sign * p / 2
                elif softness * p == 1:
                    infinite[sign] += weight
                else:
                    u -= weight * sign * math.log(1 - softness * p) / 2
    if infinite[1] or infinite[-1]:
        return None if infinite[1] == infinite[-1] else math.copysign(1, infinite[1] - infinite[-1])
    return math.tanh(u / temperature)


def energy(method, clauses, v):
    if method == "ann":
        return sum(clause.weight * chance_broken(clause.literals, v) for clause in clauses)
    holding = [(w, 1 - softness * chance_broken(literals, v)) for literals, w, softness in clauses]
    return sum(-w * math.log(chance) if chance else math.inf for w, chance in holding)


def entropy(v):
    return -sum(p * math.log(p) for each in v for p in ((1 + each) / 2, (1 - each) / 2) if p)


def mixed(variables, ratios, seed=0):
    """Random clauses, with `ratios[k]` of length k for each variable."""
    parts = (uniform(variables, ratio, k, [seed, k]) for k, ratio in ratios.items())
    return Formula.of([clause for part in parts for clause in part], variables)


def fingerprint():
    """A hash of where sixteen whole tries on clauses of mixed length went."""
    network = wire(normalise(mixed(200, {2: 0.5, 3: 3, 5: 3})))
    run = Run(Findings(), np.random.default_rng(0))
    list(anneal(network, InnParameters(cooling=0.9), run, range(16)))
    rows = run.log.trace.rows()
    parts = run.findings.best.values, rows["unsatisfied"], rows["max_change"], rows["entropy"]
    return hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()
