"""Uniform random k-SAT: each clause takes k distinct variables, and negates each half the time."""

from collections.abc import Sequence

import numpy as np

from solver.algorithms import parse_parameters
from solver.errors import InputError
from solver.limits import MAX_LITERALS, MAX_VARIABLES
from solver.problems import Formula
from solver.solving import run

MAX_DRAWS = 1000


def uniform(variables: int, ratio: float, k: int = 3, seed: int | Sequence[int] = 0) -> Formula:
    """A formula of `ratio` clauses for each variable. The same arguments give the same formula."""
    if not 1 <= k <= variables <= MAX_VARIABLES:
        raise InputError(
            f"Clauses of {k} literals cannot be drawn from {variables} variables: "
            f"keep 1 <= k <= variables <= {MAX_VARIABLES}."
        )
    if not 0 <= ratio * variables * k <= MAX_LITERALS:
        raise InputError(f"The ratio should be from 0 to {MAX_LITERALS / variables / k:g}.")
    clauses = round(ratio * variables)
    rng = np.random.default_rng(seed)

    # Floyd's sampling: a draw that repeats an earlier one becomes the top of its range.
    chosen = np.empty((k, clauses), np.int32)
    for place, top in enumerate(range(variables - k + 1, variables + 1)):
        drawn = rng.integers(1, top, clauses, np.int32, endpoint=True)
        chosen[place] = np.where((chosen[:place] == drawn).any(axis=0), top, drawn)

    literals = rng.permuted(chosen.T, axis=1).ravel()
    literals *= rng.choice(np.array([-1, 1], np.int8), len(literals))
    return Formula(variables, literals, np.arange(0, len(literals) + 1, k, dtype=np.uint32))


def satisfiable(
    variables: int, ratio: float, k: int = 3, seed: int = 0, time_limit: float = 60
) -> Formula:
    """The first satisfiable formula that a seed leads to, with `time_limit` to decide each.

    Only a proof passes a formula over: to skip the hard ones would bias the sample.
    """
    parameters = parse_parameters("cnf", variables, {"time_limit": time_limit, "trace": False})
    for draw in range(MAX_DRAWS):
        formula = uniform(variables, ratio, k, [seed, draw])
        status = run(formula, parameters).status
        if status == "SATISFIABLE":
            return formula
        if status != "UNSATISFIABLE":
            raise InputError(
                f"A formula was neither solved nor refuted in {time_limit:g} s. "
                "Allow more time, or ask for fewer variables or a lower ratio."
            )
    raise InputError(f"None of {MAX_DRAWS} formulas was satisfiable: ask for a lower ratio.")
