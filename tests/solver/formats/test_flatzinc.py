"""The FlatZinc reader is held to a plain interpreter of the specification."""

import io
import itertools
import operator
import random
from contextlib import suppress

import numpy as np
import pytest

import solver
from solver.check import models
from solver.errors import InputError, TooLarge
from solver.formats import read, storage, write
from solver.formats.flatzinc.builtins import BUILTINS
from solver.limits import Limits

SAMPLE = b"""% A comment; with a semicolon.
predicate fzn_all_different_int(array [int] of var int: x);
array [1..3] of int: factors = [2,3,-1];
set of int: odd = {1,3,5};
var 1..5: a :: output_var;
var {-2,0,4}: b;
var bool: p :: is_defined_var :: output_var;
var int: total :: is_defined_var :: output_var;
array [1..3] of var int: all :: output_array([0..2]) = [a,b,7];
constraint int_lin_eq(factors,[a,b,total],0) :: defines_var(total) :: mzn_path("a;b%");
constraint set_in(a,odd);
constraint int_lt_reif(a,b,p) :: defines_var(p);
constraint bool_clause([p],[]);
solve :: int_search(all,first_fail,indomain_min,complete) maximize total;
"""


def quotient(a, b):
    return int(a / b)


def power(a, b):
    return a**b if b >= 0 else quotient(1, a**-b)


def dot(factors, values):
    return sum(map(operator.mul, factors, values))


def cumulative(starts, lengths, demands, capacity):
    tasks = list(zip(starts, lengths, demands, strict=True))
    loads = (sum(r for s, d, r in tasks if s <= time < s + d) for time in starts)
    return not tasks or (min(lengths + demands) >= 0 and all(x <= capacity for x in loads))


def circuit(successors, first):
    following, visited = dict(enumerate(successors, first)), [first]
    for _ in successors:
        visited.append(following.get(visited[-1]))
    return visited[-1] == first and set(visited[1:]) == set(following)


COMPARISONS = {name: getattr(operator, name) for name in ("eq", "ne", "le", "lt")}
MEANINGS = {
    **{f"{kind}_{name}": f for kind in ("int", "bool") for name, f in COMPARISONS.items()},
    **{
        f"{kind}_lin_{name}": lambda factors, values, total, f=f: f(dot(factors, values), total)
        for kind in ("int", "bool")
        for name, f in COMPARISONS.items()
    },
    **{
        f"array{var}_{kind}_element": lambda i, items, x: i >= 1 and items[i - 1 : i] == [x]
        for var in ("", "_var")
        for kind in ("int", "bool")
    },
    "bool_and": lambda a, b, r=True: (a and b) == r,
    "bool_or": lambda a, b, r=True: (a or b) == r,
    "bool_xor": lambda a, b, r=True: (a != b) == r,
    "array_bool_and": lambda items, r=True: all(items) == r,
    "array_bool_or": lambda items, r=True: any(items) == r,
    "array_bool_xor": lambda items, r=True: sum(items) % 2 == r,
    "bool_clause": lambda positive, negative: any(positive) or not all(negative),
    "bool_not": operator.ne,
    "bool2int": operator.eq,
    "set_in": lambda x, values: x in values,
    "int_abs": lambda a, x: abs(a) == x,
    "int_plus": lambda a, b, x: a + b == x,
    "int_times": lambda a, b, x: a * b == x,
    "int_div": lambda a, b, x: b != 0 and quotient(a, b) == x,
    "int_mod": lambda a, b, x: b != 0 and a - b * quotient(a, b) == x,
    "int_pow": lambda a, b, x: (a != 0 or b >= 0) and power(a, b) == x,
    "int_pow_fixed": lambda a, b, x: (a != 0 or b >= 0) and power(a, b) == x,
    "int_max": lambda a, b, x: max(a, b) == x,
    "int_min": lambda a, b, x: min(a, b) == x,
    "array_int_maximum": lambda x, items: max(items) == x,
    "array_int_minimum": lambda x, items: min(items) == x,
    "fzn_all_different_int": lambda items: len(set(items)) == len(items),
    "fzn_cumulative": cumulative,
    "fzn_disjunctive": lambda starts, lengths: cumulative(starts, lengths, [1] * len(starts), 1),
    "innsat_circuit": circuit,
    "innsat_table": lambda x, cells: any(
        cells[at : at + len(x)] == x for at in range(0, len(cells), len(x))
    ),
}


def holds(name, arguments):
    if name.endswith(("_reif", "_imp")):
        truth = bool(holds(name.rpartition("_")[0], arguments[:-1]))
        return truth == arguments[-1] if name.endswith("_reif") else truth >= arguments[-1]
    return MEANINGS[name](*arguments)


def spelt(value):
    if isinstance(value, list | tuple):
        return ("[{}]" if isinstance(value, list) else "{{{}}}").format(",".join(map(spelt, value)))
    return f"{value.start}..{value.stop - 1}" if isinstance(value, range) else str(value).lower()


class RandomModel:
    """Any variable may be said to be defined, rightly or not, and in cycles too."""

    def __init__(self, rng, keys):
        self.rng = rng
        self.domains = {name: self._set() for name in "xyz"} | dict.fromkeys("pq", (False, True))
        self.constraints = [self._constraint(key) for key in keys]
        self.shown = [name for name in self.domains if rng.random() < 0.7]
        self.goal = rng.choice(["satisfy", "minimize z", "maximize z"])

    def _set(self):
        low = self.rng.randint(-3, 1)
        listed = tuple(sorted(self.rng.sample(range(-3, 5), self.rng.randint(1, 4))))
        return self.rng.choice([range(low, low + 4), range(low, low + 5), listed])

    def _argument(self, letter, length):
        if letter.isupper():
            return [self._argument(letter.lower(), 0) for _ in range(length)]
        if letter == "b":
            return self.rng.choice([*"pqpqpq", True, False])
        number = self.rng.choice([-2, -1, -1, 0, 1, 1, 2, 3])
        return {"c": number, "s": self._set()}.get(letter, self.rng.choice([*"xyzxyz", number]))

    def _constraint(self, key):
        name, types = key[0], BUILTINS[key].types
        length = self.rng.randint(name.endswith(("mum", "table")), 3)
        arguments = [self._argument(letter, length) for letter in types]
        if name == "innsat_table":
            arguments[1] = self._argument("C", length * self.rng.randint(0, 30))
        return name, arguments

    def text(self):
        lines = [
            f"var {'bool' if name in 'pq' else spelt(domain)}: {name}"
            + " :: output_var" * (name in self.shown)
            + " :: is_defined_var" * (self.rng.random() < 0.5)
            for name, domain in self.domains.items()
        ]
        for name, arguments in self.constraints:
            written = spelt(arguments)[1:-1]
            used = [each for each in written.replace("]", "").split(",") if each in self.domains]
            defined = self.rng.choice(["x", *used, *used[-1:] * 3])
            hint = f" :: defines_var({defined})" * (self.rng.random() < 0.8)
            lines.append(f"constraint {name}({written}){hint}")
        return ";\n".join([*lines, f"solve {self.goal};"]).encode()

    def solutions(self):
        def value_of(x):
            return list(map(value_of, x)) if isinstance(x, list) else values.get(x, x)

        for each in itertools.product(*self.domains.values()):
            values = dict(zip(self.domains, each, strict=True))
            if all(holds(name, value_of(arguments)) for name, arguments in self.constraints):
                yield values


def check_solutions(model):
    text = model.text()
    problem, found = read(text).problem, set()
    for indices in map(np.array, itertools.product(*map(range, problem.dag.sizes))):
        broken, cost = models.score(problem.dag, indices)
        if not broken:
            found.add((*problem.answer(indices).values(), problem.objective_of(cost)))
    expected = {
        (*map(values.get, problem.names), values["z"] * (model.goal != "satisfy"))
        for values in model.solutions()
    }
    assert found == expected, text.decode()
    assert set(model.shown) <= set(problem.names)
    return bool(found)


@pytest.mark.parametrize("key", BUILTINS, ids=str)
def test_each_builtin_has_the_solutions_of_its_definition(key):
    rng = random.Random(str(key))
    assert sum(check_solutions(RandomModel(rng, [key])) for _ in range(8))


def test_definitions_may_come_in_any_order_and_in_cycles():
    rng = random.Random(1)
    functions = [key for key, each in BUILTINS.items() if each.result is not None]
    assert sum(check_solutions(RandomModel(rng, rng.sample(functions, 3))) for _ in range(150)) > 20


@pytest.mark.parametrize("algorithm", ["auto", "cpsat"])
def test_the_engines_find_the_optimum(algorithm):
    rng = random.Random(2)
    for key in [key for key in BUILTINS if key[0].startswith(("fzn", "innsat", "int_mod"))] * 2:
        model = RandomModel(rng, [key, rng.choice(list(BUILTINS))])
        model.goal = "minimize z"
        best = min((values["z"] for values in model.solutions()), default=None)
        result = solver.solve(model.text(), algorithm=algorithm, seed=1)
        assert result.status == ("UNSATISFIABLE" if best is None else "OPTIMUM")
        assert best is None or result.objective == best


@pytest.mark.parametrize(
    "text",
    [
        SAMPLE,
        SAMPLE.replace(b"\n", b"\r\n").replace(b",", b" ,\t"),
        SAMPLE.decode().replace("-", "\u2212").replace(" ", "\xa0").encode("utf-16"),
        SAMPLE.replace(b"1..5", b"0x1 .. 0o5").replace(b"-1]", b"-1,]").rstrip(),
    ],
)
def test_a_defined_variable_is_a_node_unless_it_is_output(text):
    result = solver.solve(text)
    assert (result.status, result.objective) == ("OPTIMUM", 18)
    assert result.values == {
        "a": 3,
        "p": True,
        "total": 18,
        "all[0]": 3,
        "all[1]": 4,
        "all[2]": 7,
    }


def test_values_have_the_names_of_the_output_and_no_result_of_an_indexing():
    text = b"""var 1..3: X_1; var 5..9: X_2 :: is_defined_var; var bool: X_3;
    array [1..4] of var int: grid :: output_array([0..1,1..2]) = [X_1,-2,X_1,X_1];
    array [1..3] of var bool: on :: output_array([1..3]) = [true,X_3,false];
    array [1..0] of var int: none :: output_array([1..999999999999,{}]) = [];
    constraint array_int_element(X_1,[7,9,5],X_2);
    solve maximize X_2;"""
    result = solver.solve(text, assume={"on[2]": True, "grid[1][1]": [1, 3]})
    assert (result.status, result.objective) == ("OPTIMUM", 7)
    assert result.values == {
        "grid[0][1]": 1,
        "grid[0][2]": -2,
        "grid[1][1]": 1,
        "grid[1][2]": 1,
        "on[1]": True,
        "on[2]": True,
        "on[3]": False,
    }


def test_it_is_stored_and_written_back_as_it_came():
    problem = storage.decode(io.BytesIO(b"".join(storage.encode(read(SAMPLE).problem))))
    assert b"".join(write.dimacs(problem)) == SAMPLE
    with pytest.raises(InputError, match="cannot be changed in parts"):
        solver.read(SAMPLE, drop=["0"])


@pytest.mark.parametrize(
    ("text", "status", "values"),
    [
        ("", "SATISFIABLE", {}),
        ("var 1..0: x;", "UNSATISFIABLE", None),
        ("var 1..3: x = 4;", "UNSATISFIABLE", None),
        ("var 0..9: x; array [1..1] of var {7,12}: a = [x];", "SATISFIABLE", {"x": 7}),
        (
            "var 3..3: x; var int: y :: output_var; constraint int_times(x,-7,y);",
            "SATISFIABLE",
            {"x": 3, "y": -21},
        ),
        (
            f"var {spelt(tuple(range(0, 900, 9)))}: x; constraint set_in(x,82..98);",
            "SATISFIABLE",
            {"x": 90},
        ),
    ],
)
def test_declarations_constrain(text, status, values):
    result = solver.solve(f"{text} solve satisfy;".encode())
    assert result.status == status
    assert values is None or result.values == values


def test_declared_bounds_keep_a_chain_of_products_small():
    squares = (
        f"var 0..9: x{n + 1}; constraint int_times(x{n},x{n},x{n + 1}) :: defines_var(x{n + 1});"
        for n in range(20)
    )
    assert (
        solver.solve(f"var 0..9: x0; {''.join(squares)} solve maximize x0;".encode()).objective == 1
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"1..5", b"1.0..5.0", "Line 5: 'a' is a float"),
        (b"var 1..5", b"var set of 1..5", "Line 5: 'a' is a set"),
        (b"1..5", b"int", "Line 5: 'a' has no bounds"),
        (b"1..5", b"1..9007199254740993", "Line 5: 'a' can pass"),
        (b"[2,3,", b"[2 3,", "Line 3: a comma"),
        (b"[2,3,", b"[2,", "Line 3: the value of 'factors' does not fit"),
        (b"[2,3,", b"[2,999999999999999999,", "could pass the limit"),
        (b"[0..2]", b"[0..3]", "Line 9: the value of 'all' does not fit"),
        (b"(a,odd)", b"(c,odd)", "Line 11: 'c' has not been declared"),
        (b"set_in", b"gecode_in", "Line 11: innsat has no constraint 'gecode_in'"),
        (b"[p]", b"[a]", "Line 13: argument 1 of `bool_clause` should be an array of Booleans"),
        (b"[a,b,total]", b"[a,total]", "Line 10: the arrays of this constraint differ"),
        (b"defines_var(p);", b"defines_var(p)", "Line 12: a `;` is missing"),
        (b"maximize total;", b"maximize tot", "Line 14: .* cut off"),
        (b"solve", b"%", "does not end with a `solve`"),
        (b"set_in(a,odd)", b"a > 1", "Line 11: .* If this is a MiniZinc model"),
    ],
)
def test_refusals_name_the_cause(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(SAMPLE.replace(old, new))


@pytest.mark.parametrize("limit", ["max_variables", "max_literals"])
def test_limits(limit):
    with pytest.raises(TooLarge, match=limit.upper()):
        read(SAMPLE, limits=Limits(**{limit: 3}))


def test_a_damaged_file_is_read_or_refused():
    rng = random.Random(3)
    pieces = [
        b"",
        b"9" * 18,
        b"..",
        b"::",
        b"true",
        b"odd",
        b"all",
        *(b"%c" % x for x in b'[]{}(),;=-0"'),
    ]
    for _ in range(1500):
        text = (
            SAMPLE if rng.random() < 0.5 else RandomModel(rng, rng.sample(list(BUILTINS), 2)).text()
        )
        at = rng.randrange(len(text))
        with suppress(InputError):
            problem = read(text[:at] + rng.choice(pieces) + text[at + rng.randrange(4) :]).problem
            assert models.score(problem.dag, problem.dag.sizes - 1).cost >= 0
