"""Small random models, written as users write them, and their answers by brute force."""

import json
import random
import re
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import product
from operator import itemgetter

import solver
from tests.support import interpreter

COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]
PADDING = 300  # Free variables, which are more than `branch` can set.


def model_of(document):
    return solver.read({key: value for key, value in document.items() if key != "tried"}).problem


def values_of(domain):
    if domain == "bool":
        return [False, True]
    return list(range(domain["min"], domain["max"] + 1)) if isinstance(domain, dict) else domain


class Writer:
    """With `scale`, some coefficients and values are that large. Some ranges are wide."""

    def __init__(self, seed, scale=1):
        self.rng, self.scale = random.Random(seed), scale
        self.domains = {"p": "bool", "a": self.numeric_domain()}
        for name in "qbs"[: self.rng.randint(1, 3)]:
            text = self.rng.sample(["x", "y", "z", 1], self.rng.randint(2, 3))
            self.domains[name] = {"q": "bool", "b": self.numeric_domain(), "s": text}[name]
        if len(self.domains) < 5 and self.rng.random() < 0.08:
            self.domains["a"] = {"min": -40, "max": 29}
        self.numeric = [name for name in self.domains if name != "s"]
        self.data = {
            "row": [self.coefficient() for _ in range(4)],
            "grid": [[self.rng.randint(-3, 5) for _ in range(size)] for size in (3, 3, 2)],
            "price": {key: self.rng.randint(0, 9) for key in ("x", "z", "1", "3")},
            "word": ["y", "x", "y"],
        }

    def numeric_domain(self):
        low = self.rng.randint(-3, 2)
        if self.rng.random() < 0.5:
            return {"min": low, "max": low + self.rng.randint(0, 4)}
        values = self.rng.sample(range(-4, 7), self.rng.randint(1, 4))
        if self.rng.random() < 0.4:
            return list({each * self.scale + self.rng.randint(0, 9) for each in values})
        return values

    def coefficient(self):
        size = self.rng.choice([1, self.scale])
        return size * self.rng.randint(-4, 4) + self.rng.randint(0, self.rng.choice([1, size]))

    def listed(self, write, count):
        return f"[{', '.join(write() for _ in range(count))}]"

    def small(self):
        return self.rng.choice([self.number(0), self.number(0), f"{self.number(0)} + 1"])

    def resource(self):
        pick, count = self.rng.choice, self.rng.randint(1, 4)

        def amounts():
            return self.listed(lambda: pick(["0", "1", "2", "3", "p + 1", "a - p"]), count)

        parts = [self.listed(self.small, count), amounts()]
        parts += pick([[], [amounts(), pick(["1", "3", "a"])]])
        name = "cumulative" if len(parts) > 2 else "no_overlap"
        parts += pick([[], [self.listed(lambda: self.condition(0), count)]])
        return f"{name}({', '.join(parts)})"

    def several(self, write, depth):
        return [write(depth - 1) for _ in range(self.rng.randint(2, 3))]

    def number(self, depth):
        pick = self.rng.choice
        if depth <= 0:
            return pick([*self.numeric, *self.numeric, str(self.rng.randint(-3, 4))])
        parts = self.several(self.number, depth)
        return pick(
            [
                lambda: parts[0],
                lambda: f"({parts[0]} {pick('+-')} {parts[1]})",
                lambda: f"({parts[0]} * {self.number(0)})",
                lambda: f"{pick(['min', 'max'])}({', '.join(parts)})",
                lambda: f"abs({parts[0]} - {parts[1]})",
                lambda: f"({parts[0]} if {self.condition(depth - 1)} else {parts[1]})",
                lambda: f"sum([{', '.join(self.several(self.condition, depth))}])",
                lambda: f"({parts[0]} {pick(['//', '%'])} {pick([parts[1], '3', '-2'])})",
                lambda: f"{pick(['row', 'price', '[' + ', '.join(parts) + ']'])}[{self.index()}]",
                lambda: f"grid[{self.index()}][{pick([self.index(), '0'])}]",
                lambda: f"sum(k * {parts[0]} for k in range(4) if k != 2)",
                lambda: f"price[{'s' if 's' in self.domains else 'word[p]'}]",
            ]
        )()

    def index(self):
        """One that is a constant would be refused where it is out of range."""
        varying = [name for name in self.numeric if len(values_of(self.domains[name])) > 1]
        return f"{self.rng.choice(varying)} + {self.rng.randint(0, 2)}"

    def total(self, depth):
        return " + ".join(f"{self.coefficient()} * {x}" for x in self.several(self.number, depth))

    def condition(self, depth):
        pick, name = self.rng.choice, self.rng.choice(list(self.domains))
        values = values_of(self.domains[name])
        if depth <= 0:
            if self.domains[name] == "bool":
                return name
            some = self.rng.sample(values, min(len(values), 2))
            plain = f"({name} {pick(['==', '!='])} {some[0]!r})"
            return pick([plain, f"({name} {pick(['in', 'not in'])} {some})"])
        parts, numbers = self.several(self.condition, depth), self.several(self.number, depth)
        return pick(
            [
                lambda: f"(not {parts[0]})",
                lambda: f"({pick([' and ', ' or ', ' or ']).join(parts)})",
                lambda: f"{pick(['implies', 'xor'])}({parts[0]}, {parts[1]})",
                lambda: f"({numbers[0]} {pick(COMPARISONS)} {numbers[1]})",
                lambda: f"({self.rng.randint(-3, 0)} <= {numbers[0]} < {self.rng.randint(1, 5)})",
                lambda: f"({numbers[0]} in {self.rng.sample(range(-2, 5), 3)})",
                lambda: f"all_different([{', '.join(numbers)}])",
                lambda: f"(0.5 * {numbers[0]} {pick(COMPARISONS)} {numbers[1]} + 0.25)",
                lambda: f"(word[{self.index()}] == {'s' if 's' in self.domains else repr('x')})",
                lambda: f"circuit({self.listed(self.small, self.rng.randint(1, 4))})",
                self.resource,
            ]
        )()

    def constraint(self):
        pick = self.rng.choice
        kind = pick(["rule"] * 5 + ["sum", "linear", "all_different", "allowed", "forbidden"])
        if kind == "rule":
            return {"rule": self.condition(self.rng.randint(0, 3))}
        if kind == "sum":
            return {"rule": f"{self.total(2)} {pick(COMPARISONS[1:])} {self.coefficient()}"}
        if kind == "linear":
            terms, least = {name: self.coefficient() for name in self.numeric}, self.coefficient()
            limits = pick([{"min": least}, {"max": least}, {"min": least, "max": least + 3}])
            return {"type": kind, "terms": terms, **limits}
        scope = self.rng.sample(list(self.domains), self.rng.randint(1, 3))
        if kind == "all_different":
            return {"type": kind, "scope": scope}
        every = [values_of(self.domains[name]) for name in scope]
        rows = [[_plain(pick(each)) for each in every] for _ in range(self.rng.randint(1, 9))]
        return {"type": kind, "scope": scope, "tuples": rows}

    def document(self):
        constraints = [self.constraint() for _ in range(self.rng.randint(1, 4))]
        for each in constraints:
            if self.rng.random() < 0.2:
                each["weight"] = abs(self.coefficient()) + self.rng.choice([1, 1, 1, 0.5])
        if self.rng.random() < 0.2:
            rule = f"{self.number(1)} {self.rng.choice(COMPARISONS)} {self.number(1)}"
            constraints.append({"rule": rule, "weight": self.rng.randint(0, 5), "per_unit": True})
        document = {"data": self.data, "domains": self.domains, "constraints": constraints}
        if sense := self.rng.choice(["minimize", "maximize", None]):
            document[sense] = self.total(self.rng.randint(1, 3))
        return document


def _plain(value):
    return int(value) if isinstance(value, bool) else value


def random_model(seed, scale=1):
    """One that is within the limits."""
    while True:
        document = Writer(seed, scale).document()
        try:
            model_of(document)
            return document
        except solver.InputError as error:
            assert re.search("limit|negative|'y' is not a value", error.detail), (error, document)
            seed += 10**9


def budget_model(seed, scale):
    """Choices under budgets with large numbers, some of which count only under a condition."""
    rng, names = random.Random(seed), "abcdefghi"
    domains = dict.fromkeys(names, "bool") | {"a": sorted(rng.sample(range(9), 3))}

    def total(size):
        terms = [f"{rng.randint(1, size)} * {x}" for x in rng.sample(names, rng.randint(4, 9))]
        extra = f"({rng.randint(1, size)} if {rng.choice(names[1:])} else {rng.choice(names)})"
        return " + ".join(terms + rng.choice([[], [], [extra], [f"{terms[0]} * b"]]))

    signs = rng.choices(["<=", "<=", "<=", ">=", "!="], k=rng.randint(2, 4))
    rules = [{"rule": f"{total(scale)} {sign} {rng.randint(scale, 4 * scale)}"} for sign in signs]
    return {"domains": domains, "constraints": rules, "maximize": total(rng.choice([99, scale]))}


def wide_model(seed, scale):
    """Ranges that are as wide as `scale`, each held to a few values by a rule."""
    document = random_model(seed, round(scale**0.5))
    for name, domain in document["domains"].items():
        if name in "ab" and max(map(abs, values := values_of(domain))) <= 10**15:
            wide = {"min": min(-scale, *values), "max": max(scale, *values)}
            trial = document | {"domains": document["domains"] | {name: wide}}
            trial["constraints"] = [*trial["constraints"], {"rule": f"{name} in {values}"}]
            trial["tried"] = document.get("tried", {}) | {name: values}
            with suppress(solver.InputError):
                model_of(trial)
                document = trial
    return document


def padded(document):
    return document | {"domains": document["domains"] | {f"pad{i}": "bool" for i in range(PADDING)}}


def _test_of(constraint):
    if "rule" in constraint:
        rule = interpreter.parse(constraint["rule"])
        return lambda values: interpreter.truth(interpreter.evaluate(rule, values))
    if constraint["type"] == "linear":
        terms = constraint["terms"].items()
        least, most = constraint.get("min", -(2**70)), constraint.get("max", 2**70)
        return lambda values: least <= sum(values[name] * times for name, times in terms) <= most
    scope, allowed = constraint["scope"], constraint["type"] == "allowed"
    if constraint["type"] == "all_different":
        return lambda values: len({values[name] for name in scope}) == len(scope)
    return lambda values: ([values[name] for name in scope] in constraint["tuples"]) == allowed


def assignments(document):
    """For each: its values by name, the places of the hard constraints broken, its objective."""
    return _kept_assignments(json.dumps(document))


@lru_cache(1)
def _kept_assignments(text):
    return list(_assignments(json.loads(text)))


def _assignments(document):
    tests = [(_test_of(each), each) for each in document["constraints"]]
    sense = "maximize" if "maximize" in document else "minimize"
    aim, sign = interpreter.parse(document.get(sense, "0")), -1 if sense == "maximize" else 1
    domains, memory = document["domains"] | document.get("tried", {}), {}
    for row in product(*map(values_of, domains.values())):
        values = dict(zip(domains, row, strict=True))
        names, broken = interpreter.Remembering(document.get("data", {}), values, memory), set()
        if (objective := interpreter.evaluate(aim, names)) is interpreter.UNDEFINED:
            objective, broken = 0, {sense}
        for place, (test, each) in enumerate(tests):
            if each.get("per_unit"):
                objective += (
                    sign * each["weight"] * interpreter.miss(interpreter.parse(each["rule"]), names)
                )
            elif "weight" in each:
                objective += sign * Fraction(str(each["weight"])) * (not test(names))
            elif not test(names):
                broken.add(place)
        yield values, broken, objective


def best_objective(document):
    """None if there is no solution, and 0 if there is nothing to optimise."""
    found = [objective for _, broken, objective in assignments(document) if not broken]
    best = (max if "maximize" in document else min)(found, default=None)
    return best and _as_reported(best, document)


def _as_reported(number, document):
    goal = model_of(document).goal
    return float(number) if goal and goal.places else int(number)


def ask_everything(document, seed, pad=False, **parameters):
    """Ask all the questions in one job, hold each answer to brute force, and return the status."""
    rng, domains, every = random.Random(seed), document["domains"], list(assignments(document))
    assumed = rng.sample(list(domains), rng.randint(0, 2))
    assume = {name: rng.choice(values_of(domains[name])) for name in assumed}
    over, most = rng.sample(list(domains), rng.randint(1, len(domains))), rng.choice([2, 12, 1000])
    asked = {"assume": assume, "over": over, "solutions": most, "forced": True, "explain": True}
    result = solver.solve(
        model_of(padded(document) if pad else document), seed=seed, **asked, **parameters
    )

    def solutions(assumptions, constraints):
        kept = (each for each in every if not each[1] & constraints)
        return [each for each in kept if assumptions.items() <= each[0].items()]

    found = solutions(assume, {*range(len(document["constraints"])), "minimize", "maximize"})
    assert result.stop == "solved"
    assert (result.status == "UNSATISFIABLE") == (not found)
    if not found:
        clashing, constraints = result.conflict["assumptions"], set(result.conflict["constraints"])
        assert result.conflict["minimal"]
        assert not solutions(dict(clashing), constraints)
        assert all(solutions(dict(clashing), constraints - {each}) for each in constraints)
        for name in clashing:
            assert solutions({key: clashing[key] for key in clashing if key != name}, constraints)
        return result.status

    best = {}
    for values, _, objective in sorted(found, key=itemgetter(2), reverse="maximize" in document):
        best.setdefault(tuple(values[name] for name in over), objective)
    listed = [tuple(each[name] for name in over) for each in result.solutions]
    assert len(set(listed)) == len(listed)
    assert [best[each] for each in listed] == list(best.values())[:most]
    assert result.complete == (len(best) <= most)
    possible = {name: set(values) for name, values in result.possible.items()}
    assert possible == {name: {each[0][name] for each in found} for name in over}
    return result.status
