"""`fewest_changes`, against trying all assignments of small random problems."""

from collections import Counter
from itertools import product

import numpy as np
import pytest

import solver
from solver.errors import InputError
from solver.portfolios import repairs

ROUNDS = 30


def nearest(solutions, initial, assume):
    """The fewest changes and then the least cost, among pairs of a solution and its cost."""
    return min(
        (
            (sum(values[name] != value for name, value in initial.items()), cost)
            for values, cost in solutions
            if all(
                values[name] in (value if isinstance(value, list) else [value])
                for name, value in assume.items()
            )
        ),
        default=None,
    )


def some_values(rng, domains, share):
    chosen = [name for name in domains if rng.random() < share]
    return {name: domains[name][rng.integers(len(domains[name]))] for name in chosen}


def assignments(domains):
    return (dict(zip(domains, each, strict=True)) for each in product(*domains.values()))


def hold_to(best, result, values, cost, initial):
    if best is None:
        assert result.status == "UNSATISFIABLE"
        return "none"
    differing = [name for name in initial if values(result)[name] != initial[name]]
    assert (result.unsatisfied, result.stop) == (0, "solved")
    assert list(map(str, result.changed)) == differing
    assert (len(differing), cost) == best
    return min(len(differing), 2)


@pytest.mark.parametrize("weighted", [False, True])
def test_formulas(weighted):
    rng, seen = np.random.default_rng(weighted), Counter()
    for seed in range(ROUNDS):
        domains = {str(number): [False, True] for number in range(1, 8)}
        clauses = [
            (rng.integers(1, 8, length) * rng.choice([-1, 1], length)).tolist()
            for length in rng.integers(2, 4, rng.integers(6, 26))
        ]
        hard, soft = clauses[5:], list(enumerate(clauses[:5])) * weighted

        def holds(clause, values):
            return any(values[str(abs(each))] == (each > 0) for each in clause)

        solutions = [
            (values, sum(weight for weight, clause in soft if not holds(clause, values)))
            for values in assignments(domains)
            if all(holds(clause, values) for clause in hard)
        ]
        initial, assume = some_values(rng, domains, 0.85), some_values(rng, domains, 0.2)
        problem = {"hard": hard, "soft": soft} if weighted else {"clauses": hard}
        result = solver.solve(
            problem | {"variables": 7},
            initial=[int(name) * (1 if value else -1) for name, value in initial.items()],
            assume=assume,
            fewest_changes=True,
            seed=seed,
        )

        def values(result):
            return {str(abs(each)): each > 0 for each in result.assignment.tolist()}

        best = nearest(solutions, initial, assume)
        seen[hold_to(best, result, values, result.cost or 0, initial)] += 1
    assert len(seen) == 4


@pytest.mark.parametrize("colours", [None, 3])
def test_graphs(colours):
    rng, seen = np.random.default_rng(2), Counter()
    for seed in range(ROUNDS):
        edges = [(a, b) for b in range(1, 6) for a in range(1, b) if rng.random() < 0.6]
        domains = {str(vertex): range(1, (colours or 5) + 1) for vertex in range(1, 6)}
        solutions = [
            (values, 0 if colours else len(set(values.values())))
            for values in assignments(domains)
            if all(values[str(a)] != values[str(b)] for a, b in edges)
        ]
        few = dict.fromkeys(domains, range(1, 4))
        initial, assume = some_values(rng, few, 0.85), some_values(rng, few, 0.15)
        asked = {"initial": initial, "assume": assume, "colors": colours, "seed": seed}
        result = solver.solve({"edges": edges, "vertices": 5}, fewest_changes=True, **asked)

        def values(result):
            return {str(vertex): each for vertex, each in enumerate(result.values, 1)}

        cost = 0 if colours else result.colors
        seen[hold_to(nearest(solutions, initial, assume), result, values, cost, initial)] += 1
    assert seen.keys() >= {0, 1, 2}


RULES = (
    "{} != {}",
    "{} + {} >= 3",
    "{} < {}",
    "{} * {} != 2",
    "abs({} - {}) != 1",
    "{} == 1 or {} == 2",
)


@pytest.mark.parametrize("algorithm", ["auto", "cpsat"])
def test_models(algorithm):
    rng, seen = np.random.default_rng(3), Counter()
    domains = {name: [0, 1, 2] for name in "abcdef"}
    for seed in range(ROUNDS):
        rules = [
            RULES[rng.integers(len(RULES))].format(*rng.choice(list(domains), 2, replace=False))
            for _ in range(rng.integers(3, 9))
        ]
        objective = " + ".join(f"{rng.integers(-3, 4)} * {name}" for name in domains)
        hard = compile(" and ".join(f"({rule})" for rule in rules[2:]), "", "eval")
        loss = compile(
            f"4 * (not ({rules[0]})) + 4 * (not ({rules[1]})) - ({objective})", "", "eval"
        )
        solutions = [
            (each, eval(loss, {}, each)) for each in assignments(domains) if eval(hard, {}, each)
        ]
        constraints = [{"rule": rule, "weight": 4} for rule in rules[:2]]
        constraints += [{"rule": rule} for rule in rules[2:]]
        initial, assume = some_values(rng, domains, 0.85), some_values(rng, domains, 0.1)
        assume |= {"a": [0, 2]} if seed % 3 == 0 else {}
        result = solver.solve(
            {"domains": domains, "constraints": constraints, "maximize": objective},
            initial=initial,
            assume=assume,
            fewest_changes=True,
            algorithm=algorithm,
            seed=seed,
        )
        best, cost = nearest(solutions, initial, assume), -(result.objective or 0)
        seen[hold_to(best, result, lambda result: result.values, cost, initial)] += 1
        assert best is None or (result.status, result.bound) == ("OPTIMUM", result.objective)
    assert len(seen) == 4


def test_a_large_model_is_mended_around_what_is_broken(monkeypatch):
    """The whole of it is the measure, since it is too large to try every assignment."""
    for seed in range(8):
        rng = np.random.default_rng(seed)
        clauses = rng.integers(1, 301, (500, 3)) * rng.choice([-1, 1], (500, 3))
        first = solver.solve(clauses, seed=seed)
        add = {"clauses": -rng.choice(first.assignment, (3, 1), replace=False)}
        counts = []
        for least in 0, np.inf:
            monkeypatch.setattr(repairs, "MIN_RELAXED", least)
            result = solver.solve(clauses, add=add, after=first, fewest_changes=True)
            counts.append((result.status, result.stop, len(result.changed or ())))
        assert counts[0] == counts[1]


def test_a_graph_with_no_colour_to_spare_gets_a_colouring_before_any_proof():
    rng, planted = np.random.default_rng(0), [1 + vertex % 6 for vertex in range(150)]
    pairs = [(a, b) for b in range(1, 151) for a in range(1, b) if (a - b) % 6]
    edges = [pair for pair in pairs if rng.random() < 0.5]
    initial = [6, 5, 4, 3, 2, 1, *planted[6:]]
    asked = {"initial": initial, "colors": 6, "patience": 0.01}
    result = solver.solve({"edges": edges}, fewest_changes=True, **asked)
    assert (result.values, result.changed) == (planted, [1, 2, 3, 4, 5, 6])


def test_a_conflict_is_explained():
    model = {"domains": {"a": [1, 2], "b": [1, 2]}, "constraints": [{"name": "n", "rule": "a < b"}]}
    result = solver.solve(model, initial="a=1 b=2", assume="b=1", fewest_changes=True, explain=True)
    assert result.conflict == {"assumptions": ["b=1"], "constraints": ["n"], "minimal": True}


def test_changes_go_by_name_where_names_are_asked_for():
    formula = {"clauses": [[-1, -2], [1]], "names": ["roof", "rack"]}
    result = solver.solve(formula, initial="roof rack", fewest_changes=True, names=True)
    assert result.changed == ["rack"]


@pytest.mark.parametrize(
    ("problem", "parameters", "cause"),
    [
        ([[1]], {}, "needs values to keep"),
        ([[1]], {"initial": [1], "solutions": 2}, "separate jobs"),
        ([[1]], {"initial": [1], "algorithm": "walk"}, "one of: auto"),
        ({"qubo": [[0, 0, 1]]}, {"initial": "0=1"}, "has no constraints"),
    ],
)
def test_refusals(problem, parameters, cause):
    with pytest.raises(InputError, match=cause):
        solver.solve(problem, fewest_changes=True, **parameters)
