"""Models with data, loops and decimals."""

import json
import random
from contextlib import suppress

import pytest

import solver
from benchmarks.planning_models import EXAMPLES, written_out

DATA = {"staff": ["ann", "bob"], "days": 3, "wage": {"ann": 21.5, "bob": 19}}
DOMAINS = {
    "shift": {"index": ["staff", "range(days)"], "domain": ["off", "day"]},
    "n": {"min": -3, "max": 3},
}


def model(*constraints, **more):
    return {"data": DATA, "domains": DOMAINS, "constraints": list(constraints), **more}


@pytest.mark.parametrize(
    ("loop", "rule", "cause"),
    [
        (
            "p in staff for d in range(days)",
            "shift[p][d + 1] == 'off'",
            r"'rest'\), column 10, where p = 'ann', d = 2: the index 3 is out of range",
        ),
        ("p in staf", "n > 0", "column 6: 'staf' is not in .* Did you mean 'staff'"),
        ("p in staff", "wage['Ann'] * n > 0", "no key 'Ann'. Did you mean 'ann'"),
        ("i in range(1000000) for j in range(1000000)", "n > 0", "would expand to more than"),
        ("p in staff", "sum(n for i in range(1000000000)) > 0", "would expand to more than"),
        ("p in staff", "n / 2 > 0", "Write `//`"),
    ],
)
def test_a_fault_names_its_place_its_loop_and_its_cause(loop, rule, cause):
    with pytest.raises(solver.InputError, match=cause):
        solver.read(model({"name": "rest", "for": loop, "rule": rule}))


@pytest.mark.parametrize(
    ("rule", "values"),
    [
        ("0.1 * n + 0.2 == 0.3", [1]),
        ("[5, 6][n] != 5", [1]),  # Where the index is out of range, even `!=` is false.
        ("not [5, 6][n] == 5", [-3, -2, -1, 1, 2, 3]),
        ("7 // n == -3 and 7 % n == -2", [-3]),
        ("6 // n != 6", [-3, -2, -1, 2, 3]),
        ("any(n == d for d in range(days) if d % 2)", [1]),
        ("all(n > len(staff) for p in staff for q in staff if p < q)", [3]),
        ("no_overlap([0, n], [2, 1])", [-3, -2, -1, 2, 3]),
        ("not cumulative([0, n], [2, 2], [2, 1], 2)", [-1, 0, 1]),
        ("circuit([1, 2, n])", [0]),
    ],
)
def test_a_rule_allows_just_these_values(rule, values):
    assert sorted(solver.solve(model({"rule": rule}), forced=True).possible["n"]) == values


def test_decimal_costs_are_exact_and_charged_by_the_unit():
    wages = "sum(wage[p] * (shift[p][0] == 'day') for p in staff) + 0.1 * n"
    anybody = {"rule": "any(shift[p][0] == 'day' for p in staff)"}
    wish = {"rule": "n >= 10", "weight": 1.5, "per_unit": True}
    result = solver.solve(model(anybody, wish, minimize=wages))
    assert (result.status, result.objective, result.cost) == ("OPTIMUM", 29.8, 10.5)
    assert result.values["shift[bob][0]"] == "day"


def test_a_conflict_tells_members_and_repeated_names_apart():
    resting = {"name": "rest", "for": "p in staff", "rule": "shift[p][0] == 'off'"}
    working = {"name": "cover", "rule": "any(shift[p][0] == 'day' for p in staff)"}
    conflict = solver.solve(model(resting, working), explain=True).conflict
    assert conflict["constraints"] == ["rest[ann]", "rest[bob]", "cover"]
    twins = model({"name": "a", "rule": "n > 0"}, {"name": "a", "rule": "n < 0"})
    assert solver.solve(twins, explain=True).conflict["constraints"] == ["a#0", "a#1"]


@pytest.mark.parametrize(("name", "optimum"), [("roster", 0), ("job-shop", 13), ("delivery", 25.9)])
@pytest.mark.parametrize("algorithm", ["auto", "cpsat"])
def test_the_examples_are_solved(name, optimum, algorithm):
    result = solver.solve(EXAMPLES / f"{name}.json", algorithm=algorithm)
    assert (result.status, result.objective) == ("OPTIMUM", optimum)


def test_a_roster_with_loops_is_the_roster_written_out():
    document = json.loads((EXAMPLES / "roster.json").read_text())
    document["data"]["needed"]["late"] = [2] * 7
    looped, plain = (solver.solve(x) for x in (document, written_out(document["data"])))
    assert looped.status == plain.status == "OPTIMUM"
    assert looped.objective == plain.objective > 0


def test_a_mangled_loop_or_rule_is_read_or_refused():
    rng, document, read = random.Random(1), json.loads((EXAMPLES / "roster.json").read_text()), 0
    for _ in range(1500):
        constraint, key = dict(rng.choice(document["constraints"])), rng.choice(["for", "rule"])
        text, donor = constraint[key], rng.choice(document["constraints"])["rule"]
        at, source = rng.randrange(len(text)), rng.randrange(len(donor))
        patch = donor[source : source + rng.randrange(6)]
        constraint[key] = text[:at] + patch + text[at + rng.randrange(4) :]
        with suppress(solver.InputError):
            read += bool(solver.read({**document, "constraints": [constraint]}))
    assert 50 < read < 1000
