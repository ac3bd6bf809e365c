"""Models with data, loops and decimals."""

import json
import random
from contextlib import suppress

import pytest

import solver
from benchmarks.planning_models import EXAMPLES, written_out
from solver.formats import write

DATA = {"staff": ["ann", "bob"], "days": 3, "wage": {"ann": 21.5, "bob": 19}}
DATA |= {"ids": [7, 10**12, 98234987], "price": {"7": 1, "98234987": 2, "-2": 3, "other": 4}}
DATA |= {"far": {"7": {"98234987": 5}, "98234987": {"7": 6, "1000000000000": 5}}}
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
        ("p in staff", "len({x for x in shift[p]}) == 1", "no sets"),
        ("p in staff", "len({n, 1}) == 1", "no sets"),
        ("k in {d % 2 for d in range(days)}", "n > k", "no sets"),
        ("p in staff", "sum([[1], [2, 3]][n]) > 1", "a variable picks this list"),
        ("k in quoted", "n <= k", "the text '1' stands where a number .* without quotes"),
        ("p in staff", "n <= p", "the text 'ann' stands where a number .* can only be compared"),
        ("k in quoted", "ids[k] > n", "the text '1' stands where a number"),
        ("p in staff", "quoted[n] > 0", "stands where a number .* without quotes"),
        ("p in staff", "quoted[n] == 1", "never equals a number"),
        ("k in price if k != 7", "n > 0", "the text '7' never equals a number"),
        ("p in staff", "circuit(after)", "count from 0"),
    ],
)
def test_a_fault_names_its_place_its_loop_and_its_cause(loop, rule, cause):
    after = {"index": ["range(1, 4)"], "domain": {"min": 1, "max": 3}}
    more = {"domains": DOMAINS | {"after": after}, "data": DATA | {"quoted": ["1", 2]}}
    with pytest.raises(solver.InputError, match=cause):
        solver.read(model({"name": "rest", "for": loop, "rule": rule}, **more))


def test_a_decimal_that_no_double_holds_is_read_exactly_and_stays_so():
    text = b"""{"data": {"a": 0.30000000000000001, "b": 0.3}, "domains": {"x": "bool"},
        "constraints": [{"rule": "x == (a > b)"}]}"""
    problem = solver.read(text).problem
    for same in (
        problem,
        b"".join(write.dimacs(problem)),
        solver.read(text, data={"b": 0.3}).problem,
    ):
        assert solver.solve(same).values == {"x": True}
    assert solver.solve(text, data='{"b": 0.30000000000000002}').values == {"x": False}
    for number in b"1e-400", b"0.3000000000000000000001", b"1e99999999", b"1e-99999999":
        with pytest.raises(solver.InputError, match="number"):
            solver.read(text.replace(b"0.3}", number + b"}"))
    assert solver.solve(b'{"qubo": [[0, 0, -0.10000000000000001]]}').objective == -0.1


@pytest.mark.parametrize(
    ("rule", "values"),
    [
        ("0.1 * n + 0.2 == 0.3", [1]),
        ("[5, 6][n] != 5", [1]),  # Where the index is out of range, even `!=` is false.
        ("not [5, 6][n] == 5", [-3, -2, -1, 1, 2, 3]),
        ("7 // n == -3 and 7 % n == -2", [-3]),
        ("any(k == 2 and n == k for k in ['off', 2])", [2]),
        ("['off', 2][n] == 2", [1]),
        ("6 // n != 6", [-3, -2, -1, 2, 3]),
        ("any(n == d for d in range(days) if d % 2)", [1]),
        ("all(n > len(staff) for p in staff for q in staff if p < q)", [3]),
        ("no_overlap([0, n], [2, 1])", [-3, -2, -1, 2, 3]),
        ("not cumulative([0, n], [2, 2], [2, 1], 2)", [-1, 0, 1]),
        ("circuit([1, 2, n])", [0]),
        ("price[ids[n]] > 0", [0, 2]),  # Keys that lie far apart.
        ("price[98234980 * n + 7] == 2", [1]),
        ("far[ids[n]][ids[2 - n]] == 6", [2]),
        ("far[n][7] > 0 or 7 in far[n] or n == 1", [1]),  # No value of `n` is a key.
        ("n in price", [-2]),
        ("ids[n] not in price", [1]),
        ("['other', 7, 'none'][n] in price", [0, 1]),
        ("n + 1 in [[1], [], [2, 3]][n]", [0, 2]),
        ("n + 1 not in [[1], [], [2, 3]][n]", [1]),
        ("n in range(-2, 1000000000, 2)", [-2, 0, 2]),
        ("n in range(1, -1000000000, -3)", [-2, 1]),
        ("var('n',) == var(('n')) == 2", [2]),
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


def test_a_comparison_whose_decimals_pass_the_limit_is_refused():
    domains = {"x": {"min": 4 * 10**14, "max": 8 * 10**14}}
    with pytest.raises(solver.InputError, match="could pass the limit"):
        solver.read({"domains": domains, "constraints": [{"rule": "0.0001 <= x"}]})


@pytest.mark.parametrize(
    "rule", ["sum({}) > 1", "all_different({})", "no_overlap(x, {})", "1 in {}"]
)
def test_many_items_that_may_be_undefined_take_room_in_proportion(rule):
    domains = {"x": {"index": ["range(2000)"], "domain": {"min": 0, "max": 3}}}
    constraints = [{"rule": rule.format("[[4, 1, 2][v] for v in x]")}]
    limits = solver.Limits(max_literals=1_000_000)
    assert solver.read(
        {"domains": domains, "constraints": constraints}, limits=limits
    ).problem.clauses


def test_a_fixed_variable_is_looked_for_in_a_long_list():
    words = [f"w{number}" for number in range(40_000)]
    rules = [{"rule": "word in words"}]
    document = {"data": {"words": words}, "domains": {"word": words[-1:]}, "constraints": rules}
    assert solver.solve(document).status == "SATISFIABLE"


def test_a_member_for_a_decimal_is_named_by_it():
    steps = {"name": "above", "for": "k in [1, 1.5, -0.25]", "rule": "n > k", "except": [["1.5"]]}
    problem = solver.read(model(steps)).problem
    assert list(map(problem.label, range(problem.clauses))) == ["above[1]", "above[-0.25]"]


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
    for _ in range(500):
        constraint, key = dict(rng.choice(document["constraints"])), rng.choice(["for", "rule"])
        text, donor = constraint[key], rng.choice(document["constraints"])["rule"]
        at, source = rng.randrange(len(text)), rng.randrange(len(donor))
        patch = donor[source : source + rng.randrange(6)]
        constraint[key] = text[:at] + patch + text[at + rng.randrange(4) :]
        with suppress(solver.InputError):
            read += bool(solver.read({**document, "constraints": [constraint]}))
    assert 15 < read < 350
