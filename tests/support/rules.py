"""Random rules, and Python's own reading of them to compare with."""

from itertools import product

import numpy as np

from solver.check import models
from solver.formats.json.csp import read_csp

DOMAINS = {
    "p": "bool",
    "q": [0, 1],
    "x": {"min": -2, "max": 1},
    "odd y": [5, -3],
    "s": ["a", "b"],
    "t": ["b", 1, "a"],
}
FUNCTIONS = {
    "implies": lambda a, b: not a or b,
    "xor": lambda *conditions: sum(conditions) % 2 == 1,
    "all_different": lambda items: len(set(items)) == len(items),
}
# A capital in braces stands for another condition, number or text.
CONDITIONS = [
    *("({C} and {C})", "({C} or {C} and not {C})", "(not {C})", "(not {N} < {N})"),
    *("({N} == {N})", "({N} != {N})", "({N} <= {N})", "({N} > {N})", "({N} >= {N} != {N})"),
    *("(-1 < {N} <= 2)", "({N} < {N} <= {N})", "({N} in [1, -2, 0])", "({N} not in ({N}, {N},))"),
    *("({T} == {T})", "({T} != {T})", "({T} in ['a', {T}])", "(t in {{1, 'b'}})", "(t == x)"),
    *("any([{C}, {C}])", "all([{C}, {C}, {C}])", "implies({C}, {C})", "xor({C}, {C}, {C})"),
    *("all_different([{N}, {N}, {N}])", "all_different([{T}, {T}])", "all_different([s, t, x])"),
    *("({C} if {C} else {C})", "any([])", "all([])"),
]
NUMBERS = [
    *("{N} + {N}", "{N} - {N}", "{N} * {N}", "-{N}", "({N} - {N})", "({N} + {N}) * {N}", "{C}"),
    *("sum([{N}, {C}, {N}])", "min({N}, {N})", "max([{N}, {N}, {N}])", "abs({N})", "sum([])"),
    *("({N} if {C} else {N})", "({N} if {C} else {N} if {C} else {N})"),
]
GRAMMAR = {
    "C": (["p", "q", "True", "False"], CONDITIONS),
    "N": (["p", "q", "x", "x", "var('odd y')", "0", "1", "2", "1_0"], NUMBERS),
    "T": (["s", "t", "'a'", '"\\x62"'], ["s", "t", "({T} if {C} else {T})"]),
}


def random_text(rng, sort, depth):
    class Parts:
        def __getitem__(self, inner):
            return random_text(rng, inner, depth - 1)

    return rng.choice(GRAMMAR[sort][depth > 0 and rng.random() < 0.85]).format_map(Parts())


def assignments(problem):
    return map(np.array, product(*(range(len(domain)) for domain in problem.domains)))


def assert_read_as_python_would(rule, objective):
    document = {"domains": DOMAINS, "constraints": [{"rule": rule}], "maximize": objective}
    problem = read_csp(document).problem
    code = compile(f"({rule}), ({objective})", "rule", "eval")
    for values in assignments(problem):
        named = problem.answer(values)
        holds, value = eval(code, FUNCTIONS | named | {"var": named.get})
        unsatisfied, cost = models.score(problem.dag, values)
        assert (unsatisfied, problem.objective_of(cost)) == (not holds, value), (document, named)
        assert cost >= 0
    return problem
