"""Claims that cannot be checked: an optimum, a refutation, a complete list."""

from pathlib import Path

import pytest

import solver
from tests.support.fuzz_models import try_one

CLAIMS = Path(__file__).parent / "claims"  # CP-SAT, left to itself, gets each of them wrong.


@pytest.mark.parametrize("algorithm", ["auto", "cpsat"])
@pytest.mark.parametrize(
    ("name", "optimum"),
    {
        "listed-values": 0,
        "listed-values-padded": 0,
        "large-listed-values": 25,
        "budget-unsat": 448,
        "budget-optimum": 418,
        "cents-cap": 554,
        "budget-bound": 400,
        "rounded-bound": 356_016,
        "narrowed-table": 0,
        "wide-soft-table": 1,
        "wide-table": -2 * 10**12,
        "wide-difference": 600_000_034_641_016,
    }.items(),
)
def test_a_known_trap_gets_its_true_optimum(name, optimum, algorithm, caplog):
    result = solver.solve(CLAIMS / f"{name}.json", algorithm=algorithm, seed=1)
    assert (result.status, result.objective, result.bound) == ("OPTIMUM", optimum, optimum)
    assert not caplog.records  # No claim had to be overruled.


@pytest.mark.parametrize("algorithm", ["auto", "cpsat"])
def test_a_product_of_wide_numbers_is_not_refuted(algorithm):
    result = solver.solve(CLAIMS / "product-padded.json", algorithm=algorithm, explain=True, seed=1)
    assert (result.unsatisfied, result.conflict) == (0, None)


def test_lists_of_wide_numbers_are_not_cut_short():
    asked = {"algorithm": "cpsat", "seed": 25}
    listed = solver.solve(CLAIMS / "listing.json", solutions=50, over=["a"], **asked)
    assert (listed.count, listed.complete) == (39, True)
    possible = solver.solve(CLAIMS / "forced-wide.json", forced=True, **asked).possible
    assert (len(possible["a"]), len(possible["b"])) == (2, 4)


@pytest.mark.parametrize("first", range(0, 140, 20))
def test_every_way_agrees_with_brute_force_at_every_scale(first):
    ways = [try_one(seed) for seed in range(first, first + 20)]
    assert sum("refused" in way for way in ways) < 5
