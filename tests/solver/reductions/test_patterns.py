"""A model with its patterns said directly has the same best solutions, and is searched by them."""

import json
from itertools import combinations, product

import numpy as np
import pytest

import solver
from solver.check.models import score
from solver.reductions.patterns import Definitions, Disjunctions, OneHot
from solver.reductions.patterns.base import Model
from tests.support.models import model_of

GRID = {"x": {"index": ["range(3)", "range(3)"], "domain": "bool"}}
NAMES = {"y": {"index": ["range(3)"], "domain": "bool"}}
CELLS = {"x": {"index": ["range(3)"], "domain": ["off", "day", "night"]}}
PRICED = "sum((i * 5 + j * j) % 4 * x[i][j] for i in range(3) for j in range(3)) - 2 * x[0][1]"
WISHES = "3 * sum(y) - 2 * sum(each == 'night' for each in x) - 4 * (x[0] == 'day')"
APART = "{a} + {p} <= {b}", "{b} + {q} <= {a}"
SPELLINGS = {
    "or": ["{} or {}".format(*APART)],
    "implied": [f"implies({{y}}, {APART[0]})", f"{{y}} or {APART[1]}"],
    "switched off": [APART[0] + " + 9999 * (1 - {y})", APART[1] + " + 9999 * {y}"],
}


def looped(domains, objective, *rules):
    constraints = [{"for": "i in range(3)", "rule": rule} for rule in rules]
    return {"domains": domains, "constraints": constraints, "minimize": objective}


def machines(spelling, domains, lengths, resources):
    pairs = [pair for tasks in resources for pair in combinations(tasks, 2)]
    rules = [
        {"rule": rule.format(a=a, b=b, p=lengths[a], q=lengths[b], y=f"{a}_{b}")}
        for a, b in pairs
        for rule in SPELLINGS[spelling]
    ]
    flags = {f"{a}_{b}": "bool" for a, b in pairs if spelling != "or"}
    objective = f"max({', '.join(f'{task} + {length}' for task, length in lengths.items())})"
    return {"domains": domains | flags, "constraints": rules, "minimize": objective}


def three_tasks(spelling):
    domains = {name: {"min": low, "max": 6} for name, low in zip("abc", (0, 1, 3), strict=True)}
    return machines(spelling, domains, {"a": 2, "b": 3, "c": 1}, ["abc"])


MATCHES = {
    "exactly one": (
        OneHot,
        looped(GRID, PRICED, "sum(x[i]) == 1", "x[i][0] + x[(i + 1) % 3][2] < 2"),
    ),
    "at most one": (OneHot, looped(GRID, PRICED, "sum(x[i]) <= 1", "any(r[i] for r in x)")),
    "counted": (OneHot, looped(GRID | NAMES, PRICED + " - y[2]", "sum(x[i]) == y[i]")),
    "counted first": (OneHot, looped(NAMES | GRID, PRICED + " - y[2]", "y[i] == sum(x[i])")),
    "equation": (Definitions, looped(CELLS | NAMES, WISHES, "y[i] != (x[i] == 'off')")),
    "needed": (
        Definitions,
        looped(CELLS | NAMES, WISHES, "y[i] or x[i] == 'off'", "(x[(i + 1) % 3] == 'day') <= y[i]"),
    ),
    **{spelling: (Disjunctions, three_tasks(spelling)) for spelling in SPELLINGS},
}


def costs(dag):
    scored = ((each, score(dag, np.array(each))) for each in product(*map(range, dag.sizes)))
    return {each: cost for each, (unsatisfied, cost) in scored if not unsatisfied}


@pytest.mark.parametrize("name", MATCHES)
def test_a_pattern_keeps_the_costs_of_solutions_and_loses_no_better_one(name):
    pattern, problem = MATCHES[name][0], model_of(MATCHES[name][1])
    found = pattern.of(Model(problem.dag, problem.domains))
    before, after = costs(problem.dag), costs(found.model.dag)
    assert all(before[tuple(found.lift(np.array(each)))] == after[each] for each in after)
    assert all(after[tuple(found.project(np.array(each)))] <= before[each] for each in before)
    assert len(set(after.values())) > 1


@pytest.mark.parametrize(
    ("pattern", "document"),
    [
        (OneHot, looped(GRID, PRICED, "sum(x[i]) <= 2")),
        (Definitions, looped(CELLS | NAMES, "-sum(y)", "y[i] or x[i] == 'off'")),
        (Definitions, looped(CELLS | NAMES, WISHES, "y[i] or y[(i + 1) % 3] or x[i] == 'off'")),
        (Disjunctions, three_tasks("implied") | {"minimize": "a_b + a_c + b_c"}),
        (Disjunctions, json.loads(json.dumps(three_tasks("switched off")).replace("9999", "2"))),
    ],
)
def test_what_only_looks_like_a_pattern_is_left_alone(pattern, document):
    problem = model_of(document)
    assert pattern.of(Model(problem.dag, problem.domains)) is None


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_shop_in_pairs_is_annealed_as_a_schedule(spelling):
    """No machine and no job of this open shop need ever be idle."""
    lengths = {f"t{j}{m}": 10 + (j + m) % 6 * 7 for j, m in product(range(6), repeat=2)}
    lines = np.array(list(lengths)).reshape(6, 6)
    domains = {task: {"min": 0, "max": 2000} for task in lengths}
    document = machines(spelling, domains, lengths, [*lines.tolist(), *lines.T.tolist()])
    result = solver.solve(document, algorithm="sa", sweeps=1000, seed=1)
    assert result.status == "SATISFIABLE" and result.objective <= 1.25 * 165
