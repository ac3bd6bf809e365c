import random

import numpy as np
import pytest

from solver.check import models
from solver.errors import InputError, TooLarge
from solver.formats.json.csp import read_csp
from solver.formats.json.program import MAX_RULE_LENGTH
from solver.formats.rules.tokens import TOKEN
from solver.problems.nodes import SUM
from tests.support import rules

CAR = {
    "engine": ["petrol", "ev"],
    "towbar": "bool",
    "seats": {"min": 2, "max": 7},
    "door[1]": "bool",
    "price": {"min": 0, "max": 10**15},
}


def read_rule(rule, domains=CAR):
    return read_csp({"domains": domains, "constraints": [{"name": "car", "rule": rule}]})


def test_random_rules_mean_what_they_mean_in_python():
    rng = random.Random(1)
    for _ in range(150):
        texts = rules.random_text(rng, "C", 3), rules.random_text(rng, "N", 3)
        rules.assert_read_as_python_would(*texts)


def test_a_mangled_rule_is_read_or_refused_with_a_column():
    rng, refused = random.Random(2), 0
    for _ in range(1500):
        tokens = TOKEN.findall(rules.random_text(rng, "C", 2))
        tokens[rng.randrange(len(tokens))] = rng.choice([*tokens, "", "[]", "'", "\\", "²", "."])
        rule = " ".join(tokens)
        try:
            read_rule(rule, rules.DOMAINS)
        except InputError as error:
            refused += 1
            assert 1 <= error.column <= len(rule) + 1
    assert 500 < refused < 1500


@pytest.mark.parametrize(
    ("rule", "column", "cause"),
    [
        ("engine == 'EV'", 11, "'EV' is not a value of 'engine'. Did you mean 'ev'?"),
        ("engine in ['ev', 'petrl']", 18, "Did you mean 'petrol'?"),
        ("engine != 3", 11, "Its values are ['petrol', 'ev']"),
        ("engine == ev", 11, "write it with its quotes"),
        ("not towbr", 5, "'towbr' is not in `domains`. Did you mean 'towbar'?"),
        ("var('door[2]')", 5, "Did you mean 'door[1]'?"),
        ("towbar or door[1]", 11, "Write var('door[1]')"),
        ("seats = 3", 7, "write `==` in place of '='"),
        ("towbar && towbar", 8, "write `and` in place of '&&'"),
        ("towbar AND towbar", 8, "write `and` in place of 'AND'"),
        ("towbar || towbar", 8, "write `or`"),
        ("!towbar", 1, "write `not`"),
        ("towbar -> seats > 3", 8, "write `implies(a, b)` in place of '->'"),
        ("seats ≤ 3", 7, "write `<=`"),
        ("seats == '3'", 10, "without quotes"),
        ("seats == 2 or 3", 15, "a condition is needed"),
        ("seats + 1", 1, "a condition is needed"),
        ("engine", 1, "has text among its values"),
        ("engine < 'ev'", 1, "has text among its values"),
        ("'ev' == seats + 1", 1, "compares text with a computed number"),
        ("seats / 2 == 1", 7, "Write `//`"),
        ("seats <= 2.5.1", 10, "not a number"),
        ("2seats > 3", 1, "Write `*`"),
        ("1 + not towbar", 5, "needs brackets"),
        ("seats == [2, 3]", 10, "Write `x in [1, 2]`"),
        ("seats in 3", 10, "takes a list"),
        ("sum(seats) > 1", 5, "takes a list"),
        ("min([]) > 1", 1, "empty list"),
        ("implies(towbar)", 1, "two conditions"),
        ("alldifferent([seats, price])", 1, "Did you mean 'all_different'?"),
        ("(seats > 3", 11, "it ends where"),
        ("seats 3", 7, "'3' stands where an operator is needed"),
        ("", 1, "it ends where a value is needed"),
        ("engine == 'ev", 11, "never closed"),
        ("engine == 'e\\q'", 11, "unknown escape"),
        ("__import__('os').getcwd()", 1, "no function '__import__'"),
        ("seats.real > 1", 6, "no attributes"),
        ("price * price > 1", 1, "1,000,000,000,000,000,000"),
        ("1000 * price + price > 1", 1, "could pass the limit"),
        ("seats > " + "9" * 5000, 9, "could pass the limit"),
        ("(" * 5000 + "towbar" + ")" * 5000, 101, "the limit is 100 levels"),
        ("not " * 5000 + "towbar", 401, "the limit is 100 levels"),
        ("-" * 5000 + "seats > 1", 101, "the limit is 100 levels"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_is_named_with_its_constraint_and_column(rule, column, cause):
    with pytest.raises(InputError) as refusal:
        read_rule(rule)
    error = refusal.value
    assert error.detail.startswith(f"constraints[0] ('car'), column {column}: ")
    assert cause in error.detail
    assert (error.pointer, error.column) == ("/constraints/0/rule", column)


def test_a_short_rule_cannot_grow_into_a_huge_expression():
    rule = "towbar"
    for _ in range(30):
        rule = f"(seats < {rule} < price)"
    assert read_rule(rule).problem.dag.size < 1000


def test_too_long_a_rule_is_refused():
    with pytest.raises(TooLarge, match="the limit is 2,000,000"):
        read_rule("towbar".ljust(MAX_RULE_LENGTH + 1))


def test_a_sum_of_ten_thousand_terms_is_one_node():
    domains = {f"x{i}": "bool" for i in range(10_000)}
    problem = read_rule(
        " + ".join(f"2 * {name}" for name in domains) + " >= 19000", domains
    ).problem
    assert np.count_nonzero(problem.dag.nodes["operation"] == SUM) <= 2
    assert models.broken(problem.dag, np.ones(10_000, int)) == []
    assert models.broken(problem.dag, np.arange(10_000) % 2) == [0]


def test_a_variable_may_share_its_name_with_a_function():
    problem = read_rule("max(min, größe) == 2", {"min": [1, 2], "größe": [0]}).problem
    assert [models.broken(problem.dag, np.array([i, 0])) for i in range(2)] == [[0], []]


def test_a_fixed_variable_may_be_compared_with_its_other_values():
    problem, warnings = read_rule("engine == 'ev' or n == 'none'", {"engine": ["petrol"], "n": [1]})
    assert (models.broken(problem.dag, np.array([0, 0])), warnings) == ([0], ())
    with pytest.raises(InputError, match="Did you mean 'ev'"):
        read_rule("engine == 'EV'", {"engine": ["ev"]})


def test_a_value_that_only_wider_domains_have_is_a_warning():
    domains = {"ann": ["day", "off"], "bob": ["day", "night", "off"], "colour": ["red", "blue"]}
    (warning,) = read_rule("ann != 'night'", domains).warnings
    assert "column 8: 'night' is not a value of 'ann'" in warning
    with pytest.raises(InputError, match="'red' is not a value of 'ann'"):
        read_rule("ann != 'red'", domains)
