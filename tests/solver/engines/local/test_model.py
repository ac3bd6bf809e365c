"""The search on a model keeps its figures by deltas. They must be those that start from nothing."""

import json

import numpy as np
import pytest

import solver
from benchmarks import made_models as made
from benchmarks.planning_models import EXAMPLES, written_out
from solver.check.models import score
from solver.engines.local.model import cooling, plans
from solver.engines.local.model.layout import lay_out, load
from solver.run.search import finish
from tests.support.models import model_of, random_model

FORGOTTEN = 10**6  # With this as its best, the search notes the next assignment that it keeps.
ROSTER = EXAMPLES / "roster.json"
TIMES = {"index": ["range(4)", "range(3)"], "domain": {"min": 0, "max": 99}}
WITH_ENDS = {
    "data": {"length": [[3, 7, 2], [5, 1, 8], [4, 6, 2], [9, 2, 5]]},
    "domains": {"start": TIMES, "end": TIMES},
    "constraints": [
        {
            "for": "j in range(4) for m in range(3)",
            "rule": "end[j][m] == start[j][m] + length[j][m]",
        },
        {"for": "j in range(4) for m in range(2)", "rule": "end[j][m] <= start[j][m + 1]"},
        {
            "for": "m in range(3)",
            "rule": "cumulative([x[m] for x in start], [x[m] for x in length], [2, 2, 3, 2], 3)",
        },
    ],
    "minimize": "max(x[2] for x in end)",
}
TASKS = "for j in range(n) for k in range(3) if (j + k) % 3 == m"
OPTIONAL_JOBS = {
    "data": {"n": 12},
    "domains": {
        "start": TIMES | {"index": ["range(n)", "range(3)"]},
        "taken": {"index": ["range(n)"], "domain": "bool"},
    },
    "constraints": [
        {"for": "j in range(n) for k in range(2)", "rule": "start[j][k] + 5 <= start[j][k + 1]"},
        {
            "for": "m in range(3)",
            "rule": f"no_overlap([start[j][k] {TASKS}], [5 {TASKS}], [taken[j] {TASKS}])",
        },
        {"for": "j in range(n)", "rule": "implies(taken[j], start[j][2] + 5 <= 30)"},
    ],
    "maximize": "sum((10 + j) * taken[j] for j in range(n))",
}
STRUCTURED = {
    "optional jobs": OPTIONAL_JOBS,
    "ends": WITH_ENDS,
    "just in time": WITH_ENDS | {"minimize": "sum(abs(end[j][2] - 20 - 9 * j) for j in range(4))"},
    "roster": ROSTER,
    "job shop": EXAMPLES / "job-shop.json",
    "delivery": made.delivery(12),
    "flexible shop": made.flexible_shop(4, 3),
    "project": made.project(12),
    "cars": made.car_sequencing(20),
    "bins": made.bin_packing(15),
    "assignment": made.assignment(3, 12),
}


def world_of(problem, seed):
    world = lay_out(problem.dag, problem.domains, np.zeros(0, int), np.random.default_rng(seed))
    load(world, np.zeros(problem.dag.variables, int))
    return world


def assert_deltas_add_up(problem, seed):
    """Each slice makes some moves and takes others back, from hot to cold."""
    world, slices = world_of(problem, seed), iter(np.linspace(0, 1, 40))
    control, tally, compared = cooling.Cooling(world, visits=3_000), world.s.tally[0], 0
    for _ in control.cool(lambda made: next(slices), heat=1.5) if control.decisions else ():
        if tally["best"] < FORGOTTEN:
            unsatisfied, cost = score(problem.dag, world.trail.best)
            assert bool(unsatisfied) == bool(tally["best"])
            assert unsatisfied or cost == tally["best_cost"]
            tally["best"], compared = FORGOTTEN, compared + 1
    return compared


@pytest.mark.parametrize("name", STRUCTURED)
def test_the_deltas_of_every_structure_add_up(name):
    assert assert_deltas_add_up(solver.read(STRUCTURED[name]).problem, 1) > 10


def test_the_deltas_of_every_operation_add_up():
    models = (model_of(random_model(seed, 1)) for seed in range(150))
    assert sum(assert_deltas_add_up(problem, 1) > 10 for problem in models) > 50


def roster_with(*rules, **more):
    document = json.loads(ROSTER.read_text())
    document["constraints"] += rules
    document["domains"] |= more.pop("domains", {})
    return document | more


NIGHTS = "sum(x == 'late' for x in shift[p])"
ROSTERS = {
    "plain": ROSTER,
    "written out": written_out(json.loads(ROSTER.read_text())["data"]),
    "with rules on several lines": roster_with(
        {"for": "d in range(days)", "rule": "shift['ann'][d] != shift['bob'][d]"},
        {"for": "d in range(days)", "rule": "shift['cy'][d] == shift['ed'][d]", "weight": 3},
        minimize=f"max({NIGHTS} for p in staff)",
    ),
    "with variables that follow": roster_with(
        {"for": "p in staff", "rule": f"lates[p] == {NIGHTS}"},
        {"for": "p in staff", "rule": "worst >= lates[p]"},
        {"for": "p in staff", "rule": "sorry[p] or shift[p][5] == 'off' or shift[p][6] != 'off'"},
        domains={
            "lates": {"index": ["staff"], "domain": {"min": 0, "max": 3}},
            "sorry": {"index": ["staff"], "domain": "bool"},
            "worst": {"min": 0, "max": 7},
        },
        minimize="5 * worst + 2 * sum(sorry[p] for p in staff)",
    ),
}


@pytest.mark.parametrize("name", ROSTERS)
def test_a_market_keeps_true_books(name):
    problem = solver.read(ROSTERS[name]).problem
    world, slices, solutions = world_of(problem, 1), iter(np.linspace(0, 1, 6)), 0
    market = finish(plans.open_market(world, 1e7))
    for _ in plans.cool(market, lambda made: next(slices)):
        values = np.zeros(problem.dag.variables, int)
        values[world.lines.order] = market.graphs.letters["index"][market.graphs.plans]
        load(world, values)  # For the variables that follow.
        unsatisfied, cost = score(problem.dag, world.trail.best)
        assert bool(unsatisfied) == (market.books["broken"] > 0.5)
        assert unsatisfied or cost == pytest.approx(market.books["cost"][0], abs=0.01)
        solutions += not unsatisfied
    assert solutions


def test_ends_and_resources_for_one_task_make_a_plain_job_shop():
    world = world_of(solver.read(WITH_ENDS).problem, 1)
    assert not world.s.flat.rows and not world.timetable.facts["is_shared"]


def test_the_best_jobs_are_taken_that_can_end_in_time():
    """Each machine has room for six tasks."""
    result = solver.solve(OPTIONAL_JOBS, algorithm="sa", sweeps=5000, seed=1)
    assert result.objective == sum(range(16, 22))


def test_a_task_waits_where_an_early_start_costs_more():
    result = solver.solve(STRUCTURED["just in time"], algorithm="sa", sweeps=2000, seed=1)
    assert result.objective == 0


def test_a_task_waits_for_a_rule_that_is_no_precedence():
    rules = [{"rule": "no_overlap([a, b], [2, 4])"}, {"rule": "2 * a >= 15"}]
    document = {"domains": {name: {"min": 0, "max": 20} for name in "ab"}, "constraints": rules}
    assert solver.solve(document, algorithm="sa", sweeps=200, seed=1).status == "SATISFIABLE"


def test_a_task_waits_so_that_the_next_can_follow_it_soon():
    rules = ["no_overlap([b, 0], [2, 9])", "no_overlap([a, 20], [2, 1])", "a + 2 <= b <= a + 3"]
    document = {
        "domains": {name: {"min": 0, "max": 20} for name in "ab"},
        "constraints": [{"rule": rule} for rule in rules],
    }
    assert solver.solve(document, algorithm="sa", sweeps=200, seed=1).status == "SATISFIABLE"


def test_the_slacks_of_an_equation_need_not_be_alike():
    numbers = {"x": {"index": ["range(400)"], "domain": [0, 1, 2, 3]}}
    document = {
        "domains": numbers | {"under": {"min": 0, "max": 5}, "over": {"min": 0, "max": 1}},
        "constraints": [{"rule": "sum(x) + under - over == 200"}],
        "minimize": "3 * under + 2 * over + sum(each * each for each in x)",
    }
    assert solver.solve(document, algorithm="sa", sweeps=200, seed=1).status == "SATISFIABLE"


def test_two_tasks_can_change_places_though_they_share_two_resources():
    rules = [{"rule": f"no_overlap([a, b, {x}], [9, 1, 1])"} for x in "cd"]
    domains = {name: {"min": 0, "max": 20} for name in "abcd"}
    document = {"domains": domains, "constraints": rules, "minimize": "a + 2 * b + c + d"}
    assert solver.solve(document, algorithm="sa", sweeps=200, seed=1).objective == 4


def test_a_flag_for_the_order_of_two_tasks_is_no_decision():
    rules = ["no_overlap([a, b], [2, 3])", "implies(f, a + 2 <= b)", "implies(not f, b + 3 <= a)"]
    domains = {"a": {"min": 0, "max": 9}, "b": {"min": 0, "max": 9}, "f": "bool"}
    document = {
        "domains": domains,
        "constraints": [{"rule": x} for x in rules],
        "minimize": "a + b",
    }
    problem = solver.read(document).problem
    assert not len(world_of(problem, 1).lines.order)
    assert solver.solve(problem, algorithm="sa", sweeps=100, seed=1).objective == 2
