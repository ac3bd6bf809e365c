"""Seeded models of three everyday kinds, written as a user would write them."""

import random
from itertools import pairwise
from typing import Any, TypeAlias

Document: TypeAlias = dict[str, Any]

SHIFTS = {"early": 0.27, "late": 0.23, "night": 0.13}  # The share of the nurses that each needs.


def roster(nurses: int, days: int = 28, seed: int = 0) -> Document:
    """Cover counts, rest after late and night shifts, limits on work, and weighted wishes."""
    rng = random.Random(seed)
    names = [[f"n{nurse}_d{day}" for day in range(days)] for nurse in range(nurses)]
    rules = [
        f"{_count([row[day] for row in names], f'== {shift!r}')} >= {round(share * nurses)}"
        for day in range(days)
        for shift, share in SHIFTS.items()
    ]
    wishes = []
    for row in names:
        for today, tomorrow in pairwise(row):
            rules.append(f"implies({today} == 'night', {tomorrow} in ['night', 'off'])")
            rules.append(f"implies({today} == 'late', {tomorrow} != 'early')")
        working = "!= 'off'"
        rules += [f"{_count(row[day : day + 6], working)} <= 5" for day in range(days - 5)]
        rules.append(f"{days * 4 // 7} <= {_count(row, working)} <= {days * 5 // 7}")
        rules.append(f"{_count(row, '== ' + repr('night'))} <= {days // 4}")
        for name in rng.sample(row, days * 3 // 7):
            wish = f"{name} == {rng.choice(['off', 'off', 'off', *SHIFTS])!r}"
            wishes.append({"rule": wish, "weight": rng.randint(1, 5)})
    return {
        "domains": {name: ["off", *SHIFTS] for row in names for name in row},
        "constraints": [*({"rule": rule} for rule in rules), *wishes],
    }


def covering(sets: int, seed: int = 0) -> Document:
    """Choose the cheapest sets so that each of a fifth as many items is in one or two of them."""
    rng = random.Random(seed)
    names = [f"s{each}" for each in range(sets)]
    rows = [dict.fromkeys(rng.sample(names, 20), 1) for _ in range(sets // 5)]
    return {
        "domains": dict.fromkeys(names, "bool"),
        "constraints": [{"type": "linear", "terms": row, "min": rng.randint(1, 2)} for row in rows],
        "minimize": " + ".join(f"{rng.randint(10, 30)} * {name}" for name in names),
    }


def knapsack(items: int, dimensions: int = 10, seed: int = 0) -> Document:
    """Profits follow the weights, as in Chu and Beasley's problems, which makes them hard."""
    rng = random.Random(seed)
    names = [f"i{each}" for each in range(items)]
    rows = [{name: rng.randint(1, 1000) for name in names} for _ in range(dimensions)]
    profits = (sum(row[name] for row in rows) // dimensions + rng.randint(0, 500) for name in names)
    return {
        "domains": dict.fromkeys(names, "bool"),
        "constraints": [
            {"type": "linear", "terms": row, "max": sum(row.values()) // 4} for row in rows
        ],
        "maximize": " + ".join(f"{p} * {name}" for p, name in zip(profits, names, strict=True)),
    }


def _count(names: list[str], test: str) -> str:
    return f"sum([{', '.join(f'{name} {test}' for name in names)}])"
