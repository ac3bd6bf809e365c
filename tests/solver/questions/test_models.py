"""The questions on models, through each solver that can be asked."""

import pytest

import solver
from solver.engines.exact.cpsat import CpSat
from solver.questions.models import choice, oracle
from tests.support.models import ask_everything, model_of, random_model

HUGE = {"min": -(10**15), "max": 10**15}


def ask_random_models(seeds, **parameters):
    models = ((random_model(seed, scale=(1, 10**12)[seed % 2]), seed) for seed in seeds)
    statuses = {ask_everything(*each, **parameters) for each in models}
    assert {"OPTIMUM", "UNSATISFIABLE"} <= statuses


def test_auto_answers_as_brute_force_does():
    ask_random_models(range(30))


def test_cpsat_answers_as_brute_force_does():
    ask_random_models(range(30, 42), algorithm="cpsat")


def test_a_model_that_is_too_large_to_encode_gets_the_same_answers(monkeypatch):
    monkeypatch.setattr(choice, "MAX_LITERALS", 0)
    ask_random_models(range(42, 54))


def test_cpsat_lists_thousands_of_solutions_in_a_few_calls(monkeypatch):
    calls, real = [], CpSat.enumerate
    monkeypatch.setattr(CpSat, "enumerate", lambda *a, **k: calls.append(a) or real(*a, **k))
    domains = {f"x{i}": {"min": 1, "max": size} for i, size in enumerate([3, 3, 3, 4, 3, 2, 2, 2])}
    result = solver.solve(
        {"domains": domains, "constraints": []}, algorithm="cpsat", solutions=3000
    )
    assert (result.count, result.complete) == (2592, True) and len(calls) < 10


def test_cpsat_goes_on_from_where_cadical_gives_up(monkeypatch):
    monkeypatch.setattr(oracle, "SAT_PATIENCE", 1)
    ask_random_models(range(54, 66))


def test_a_conflict_that_takes_counting_is_found():
    shifts = [[f"n{nurse}_d{day}" for day in range(14)] for nurse in range(9)]
    days = [f"{' + '.join(day)} >= 6" for day in zip(*shifts, strict=True)]
    loads = [f"{' + '.join(nurse)} <= 9" for nurse in shifts]
    document = {
        "domains": {name: "bool" for nurse in shifts for name in nurse},
        "constraints": [{"rule": rule} for rule in ["n0_d0 or n1_d1", *days, *loads]],
    }
    conflict = solver.solve(document, explain=True, seed=1).conflict
    assert (conflict["constraints"], conflict["minimal"]) == (list(range(1, 24)), True)


@pytest.mark.parametrize("algorithm", ["auto", "cpsat"])
def test_wide_ranges_are_assumed_and_listed_cheapest_first(algorithm):
    document = {
        "domains": {"x": HUGE, "y": HUGE},
        "constraints": [{"rule": "y >= 3 * x + 1"}],
        "minimize": "y",
    }
    x = 10**14 + 1
    result = solver.solve(document, assume={"x": x}, solutions=3, algorithm=algorithm, seed=1)
    assert result.solutions == [{"x": x, "y": 3 * x + more} for more in (1, 2, 3)]


def test_every_possible_value_of_a_long_range_is_found():
    document = {
        "domains": {"spent": {"min": 0, "max": 20_000}, "extra": "bool"},
        "constraints": [{"rule": "300 <= spent + 100 * extra <= 1500"}, {"rule": "spent != 700"}],
    }
    result = solver.solve(model_of(document), forced=True, seed=1)
    assert result.complete
    assert result.possible["spent"] == [each for each in range(200, 1501) if each != 700]
