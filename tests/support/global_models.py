"""Random models of global constraints on large numbers, which may be soft or conditional."""

import random

import solver
from tests.support.models import model_of


def global_model(seed, scale):
    """One that is within the limits."""
    rng = random.Random(seed)
    while True:
        try:
            model_of(document := _document(rng, scale))
            return document
        except solver.InputError as error:
            assert "limit" in error.detail, (error, document)
            scale = scale // 10 + 1


def _document(rng, scale):
    base, step = rng.choice([(0, scale), (scale, 1), (-scale, 1), (scale, round(scale**0.5))])
    values = {x: [base + step * k for k in sorted(rng.sample(range(5), 3))] for x in "abc"}
    nearby = [base + step * k for k in range(-1, 6)]
    domains, constraints, tried = {"p": "bool", "i": {"min": 0, "max": 2}}, [], {}
    for name, some in values.items():
        domains[name] = some
        if rng.random() < 0.7:
            domains[name] = {"min": rng.choice([min(some[0], 0), some[0]]), "max": some[-1]}
            constraints.append({"rule": f"{name} in {some}"})
            tried[name] = some
            if rng.random() < 0.5:  # Then only presolve can tell which values are left.
                constraints.append({"rule": f"{name} in {some[1:] + rng.sample(nearby, 2)}"})
    for _ in range(rng.randint(1, 3)):
        constraints.append(_constraint(rng, values | {"p": [0, 1], "i": [0, 1, 2]}, step))
        if rng.random() < 0.5:
            constraints[-1]["weight"] = rng.randint(1, rng.choice([9, scale]))
    aim = " + ".join(f"{rng.randint(-2, 2)} * {x}" for x in rng.sample(list(domains), 3))
    return {"domains": domains, "constraints": constraints, "minimize": aim, "tried": tried}


def _constraint(rng, values, step):
    pick = rng.choice
    kind = pick(["allowed", "forbidden", "all_different", "no_overlap", "cumulative", "index"])
    if kind in ("allowed", "forbidden"):
        scope = rng.sample(list(values), rng.randint(1, 3))
        tuples = [[pick(values[x]) for x in scope] for _ in range(rng.randint(1, 8))]
        return {"type": kind, "scope": scope, "tuples": tuples}

    def three(*texts):
        return f"[{', '.join(pick(texts) for _ in range(3))}]"

    numbers = f"[{', '.join(f'{x} + {step * rng.randint(-1, 1)}' for x in 'abc')}]"
    unit, present = pick([1, step]), pick(["", ", " + three("p", "not p", "i > 0", "1 > 0")])
    lengths = three(*(f"{step} * {x}" for x in ("1", "2", "3", "i", "(p + 1)")))
    demands = three(*(f"{unit} * {x}" for x in ("1", "2", "i")))
    capacity = f"{unit} * {pick('23i')}"
    rule = {
        "all_different": f"all_different({numbers})",
        "no_overlap": f"no_overlap({numbers}, {lengths}{present})",
        "cumulative": f"cumulative({numbers}, {lengths}, {demands}, {capacity}{present})",
        "index": f"{pick([numbers, values['a']])}[i] {pick(['==', '<', '!='])} {pick('abc')}",
    }[kind]
    return {"rule": pick([rule, rule, f"p or {rule}", f"implies(i == 1, {rule})"])}
