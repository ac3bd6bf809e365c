"""Quadratic problems as JSON, and their exact objectives, worked out with fractions."""

from fractions import Fraction
from itertools import product

import numpy as np

KINDS = "qubo", "ising", "maxcut"
NUMBERS = {
    "whole": lambda rng: int(rng.integers(-9, 10)),
    "quarters": lambda rng: int(rng.integers(-9, 10)) / 4,
    "decimal": lambda rng: int(rng.integers(-9, 10)) / 10,
    "wide": lambda rng: float(rng.normal() * 10.0 ** rng.choice([-20, 0, 20])),
    "extreme": lambda rng: float(rng.choice([5e-324, -1e-300, 0.1, 1e300, -1e300, 1e306])),
}


def random_document(kind, variables, entries, numbers="whole", seed=1):
    rng, draw = np.random.default_rng(seed), NUMBERS[numbers]
    pairs = (rng.choice(variables, 2, replace=kind == "qubo").tolist() for _ in range(entries))
    listed = [[*pair, draw(rng)] for pair in pairs]
    if kind != "ising":
        return {kind: listed, "offset": draw(rng)}
    fields = {str(i): draw(rng) for i in range(0, variables, 2)}
    return {"h": fields, "J": listed, "offset": draw(rng)}


def objective(document, values):
    """The double that is nearest to the exact sum."""
    terms = [(value, values[str(i)]) for i, value in document.get("h", {}).items()]
    for i, j, value in document.get("qubo", []) + document.get("J", []):
        terms.append((value, values[str(i)] * values[str(j)]))
    terms += [
        (value, values[str(i)] != values[str(j)]) for i, j, value in document.get("maxcut", [])
    ]
    terms.append((document.get("offset", 0), 1))
    return float(sum(Fraction(value) * factor for value, factor in terms if factor))


def ranking(document, assume=None):
    """Every assignment with its objective, the best first."""
    entries = [each for key in ("qubo", "J", "maxcut") for each in document.get(key, [])]
    labels = sorted({*document.get("h", {}), *(str(end) for each in entries for end in each[:2])})
    states = product((-1, 1) if "J" in document else (0, 1), repeat=len(labels))
    assignments = (dict(zip(labels, each, strict=True)) for each in states)
    kept = (each for each in assignments if (assume or {}).items() <= each.items())
    scored = [(objective(document, each), each) for each in kept]
    return sorted(scored, key=lambda each: each[0], reverse="maxcut" in document)
