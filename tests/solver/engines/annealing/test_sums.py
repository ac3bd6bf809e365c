"""The mean field of a model, held to the chances that enumeration gives."""

import math

import numpy as np
import pytest

import solver
from benchmarks.made_models import covering, knapsack, roster
from solver.engines.annealing.potts.neurons import Neurons
from solver.engines.annealing.potts.sums import SumField
from solver.model.flattening import flatten
from tests.support.models import assignments, model_of, values_of

SMALL = {"a": ["x", "y", "z"], "b": ["x", "y", "z"], "n": {"min": 1, "max": 4}, "p": "bool"}
NUMBERS = {"m": {"min": 2, "max": 6}, "n": {"min": 1, "max": 4}, "p": "bool"}
BITS = dict.fromkeys("abcdefghijk", "bool")
WEIGHTED = " + ".join(f"{3 + i % 5} * {name}" for i, name in enumerate(BITS))


def fields(document, informed):
    """The first variable's fields, less the greatest: as the annealer has them, and exactly."""
    flat, rng = flatten(model_of(document).dag), np.random.default_rng(1)
    field, neurons = SumField(flat, informed), Neurons.undecided(flat.sizes, informed, rng)
    chances = [rng.dirichlet([4] * size) for size in flat.sizes]
    neurons.chances[: flat.sizes.sum()], neurons.biases[:] = np.concatenate(chances), 0
    field.update(neurons, 0, 1, 1.0)
    found = np.log(neurons.chances[: flat.sizes[0]])

    domains = list(map(values_of, document["domains"].values()))
    holds, cost = np.zeros((2, flat.sizes[0]))
    for values, broken, objective in assignments(document):
        first, *rest = map(list.index, domains, values.values())
        chance = math.prod(each[index] for each, index in zip(chances[1:], rest, strict=True))
        holds[first] += chance * (not broken)
        cost[first] += chance * objective
    exact = (np.log(holds) if informed else holds) - field.beliefs.price * cost
    return found - found.max(), exact - exact.max()


@pytest.mark.parametrize("informed", [True, False], ids=["inn", "ann"])
@pytest.mark.parametrize(
    ("domains", "constraint", "objective", "error"),
    [
        (SMALL, {"rule": "a == 'x' or b in ['y', 'z'] or not p"}, "0", 1e-5),
        (SMALL, {"rule": "(a != 'y' and p) or b == 'z' or n == 2"}, "0", 1e-5),
        (SMALL, {"rule": "implies(a == 'x', b != 'y')", "weight": 3}, "n + (a == 'z')", 1e-5),
        (SMALL, {"rule": "p"}, "(n if a == 'x' else 2 * (b == 'y')) + n * (a == 'y')", 1e-5),
        (NUMBERS, {"rule": "m != n"}, "0", 1e-5),
        (NUMBERS, {"rule": "m != 2 * n - 1 or p", "weight": 2}, "0", 1e-5),
        (BITS, {"rule": f"{WEIGHTED} <= 24"}, "0", 0.05),
        (BITS, {"rule": f"30 <= {WEIGHTED} <= 40"}, "0", 0.05),
        (BITS, {"rule": f"{' + '.join(BITS)} == 7"}, "0", 0.05),
    ],
    ids=["clause", "nested", "soft", "if, product", "!=", "soft !=", "<=", "between", "exactly"],
)
def test_fields_are_those_of_enumeration(domains, constraint, objective, error, informed):
    document = {"domains": domains, "constraints": [constraint], "minimize": objective}
    found, exact = fields(document, informed)
    assert np.ptp(exact) > 1.5 * error
    assert found == pytest.approx(exact, abs=error)


@pytest.mark.parametrize(
    "document", [covering(100), knapsack(30, 3), roster(11, 7)], ids=["cover", "knapsack", "roster"]
)
def test_inn_comes_near_the_optimum_and_traces_its_way(document):
    problem = model_of(document)
    result = solver.solve(problem, algorithm="inn", cooling=0.9, seed=1, neurons=3)
    optimum = solver.solve(problem, algorithm="cpsat", seed=1).objective
    assert result.unsatisfied == 0
    assert result.objective == pytest.approx(optimum, rel=0.1, abs=10)
    assert problem.objective_of(result.trace["best_cost"][-1]) == result.objective
    assert np.isfinite(result.trace["free_energy"]).all()
    assert result.trace["entropy"][-1] < result.trace["entropy"][0] / 2
    assert len(result.streams["neurons"])


@pytest.mark.parametrize("algorithm", ["inn", "ann"])
def test_a_wide_range_is_refused_with_the_reason(algorithm):
    document = {"domains": {"x": {"min": 0, "max": 10**6}}, "constraints": [{"rule": "x > 3"}]}
    with pytest.raises(solver.InputError, match=r"a probability for each value.*'x' has 1,000,001"):
        solver.solve(document, algorithm=algorithm)
