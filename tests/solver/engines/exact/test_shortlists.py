"""Reduced costs, and the rounds of CP-SAT that rest on them, against brute force."""

from itertools import product

import numpy as np

import solver
from solver.engines.exact.cpsat import CpSat, Proto, reduced_costs, shortlists
from solver.engines.exact.cpsat.reduced_costs import SCALE, ReducedCosts
from solver.model.flattening import flatten
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import finish


def linear_model(seed, variables):
    """A flat model of two sums, and each of its solutions with its cost."""
    rng = np.random.default_rng(seed)
    names = [f"x{each}" for each in range(variables)]
    sums = []
    for limits in ("min",), [("max",), ("min", "max")][seed % 2]:
        terms = dict(zip(names, rng.integers(-4, 12, variables).tolist(), strict=True))
        sums.append({"type": "linear", "terms": terms, **dict.fromkeys(limits, 2 * variables)})
    prices = rng.integers(-9, 60, variables) * (1, 1, 10**13)[seed % 3]
    document = {
        "domains": dict.fromkeys(names, "bool") | {"x0": {"min": -1, "max": 1}},
        "constraints": sums,
        "minimize": " + ".join(f"{p} * {name}" for p, name in zip(prices, names, strict=True)),
    }
    flat = flatten(solver.read(document).problem.dag)
    assert reduced_costs.suits(flat)
    scores = ((each, flat.score(each)) for each in map(np.array, product(*map(range, flat.sizes))))
    return flat, [(values, score.cost) for values, score in scores if not score.unsatisfied]


def test_any_prices_at_all_give_true_bounds():
    rng = np.random.default_rng(1)
    for seed in range(12):
        flat, solutions = linear_model(seed, 7)
        for prices in *rng.normal(0, 5, (4, 2)), np.array([np.nan, np.inf]), np.array([1e13, -1.0]):
            costs = ReducedCosts.of(flat, prices)
            for values, cost in solutions:
                moved = np.flatnonzero(values != costs.ends)
                assert cost * SCALE >= costs.floor + sum(costs.penalties[moved])
                assert not set(moved) & set(costs.too_dear(cost))


def test_rounds_with_variables_held_prove_the_true_optimum(monkeypatch):
    monkeypatch.setattr(shortlists, "FIRST_SHORTLIST", 0)
    held = []
    holding = ReducedCosts.holding
    monkeypatch.setattr(ReducedCosts, "holding", lambda *a: held.append(len(a[1])) or holding(*a))
    for seed in range(30):
        flat, solutions = linear_model(seed, 11)
        run = Run(Findings(), np.random.default_rng(seed))
        if solutions and seed % 4:
            run.offer("sa", solutions[0][0], 0, solutions[0][1])
        with CpSat(Proto(flat)) as cpsat:
            for step in cpsat.load(), shortlists.search(cpsat, run):
                finish(step)
            finish(cpsat.optimise(run))
        optimum = min((cost for _, cost in solutions), default=None)
        assert run.findings.best_cost == optimum
        assert run.findings.refutation if optimum is None else run.findings.bound == optimum
    assert sum(count > 3 for count in held) > 20


def test_prices_past_64_bits_do_not_keep_a_model_from_being_refuted():
    light, heavy = [f"y{i}" for i in range(30)], [f"z{i}" for i in range(140)]
    terms = dict.fromkeys(light, 2) | dict.fromkeys(heavy, -1_000_001)
    model = {
        "domains": dict.fromkeys(terms, "bool"),
        "constraints": [{"type": "linear", "terms": terms, "min": 31, "max": 31}],
        "minimize": " + ".join(f"{10**14} * {name}" for name in light),
    }
    assert solver.solve(model, seed=1).status == "UNSATISFIABLE"
