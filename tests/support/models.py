"""Small random models, written as users write them, and their answers by brute force.

Rules are in Python's syntax, so Python itself evaluates them here, apart from the parser.
"""

import random
from itertools import product
from operator import itemgetter

import solver

FUNCTIONS = {
    "implies": lambda a, b: not a or bool(b),
    "xor": lambda a, b: bool(a) != bool(b),
    "all_different": lambda values: len(set(values)) == len(values),
}
COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]


def model_of(document):
    return solver.read(document).problem


def values_of(domain):
    if domain == "bool":
        return [False, True]
    return list(range(domain["min"], domain["max"] + 1)) if isinstance(domain, dict) else domain


class Writer:
    """With `scale`, some numbers are that large, and one range is too wide for indicators."""

    def __init__(self, seed, scale=1):
        self.rng, self.scale = random.Random(seed), scale
        self.domains = {"p": "bool", "a": self.numeric_domain()}
        for name in "qbs"[: self.rng.randint(1, 3)]:
            text = self.rng.sample(["x", "y", "z", 1], self.rng.randint(2, 3))
            self.domains[name] = {"q": "bool", "b": self.numeric_domain(), "s": text}[name]
        if self.rng.random() < 0.15:
            self.domains["a"] = {"min": -40, "max": 29}
        self.numeric = [name for name in self.domains if name != "s"]

    def numeric_domain(self):
        low = self.rng.randint(-3, 2)
        if self.rng.random() < 0.6:
            return {"min": low, "max": low + self.rng.randint(0, 4)}
        return self.rng.sample(range(-4, 7), self.rng.randint(1, 4))

    def coefficient(self):
        return self.rng.choice([1, self.scale]) * self.rng.randint(-4, 4) + self.rng.randint(0, 1)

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
            ]
        )()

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
                each["weight"] = abs(self.coefficient()) + 1
        document = {"domains": self.domains, "constraints": constraints}
        if sense := self.rng.choice(["minimize", "maximize", None]):
            document[sense] = self.total(self.rng.randint(1, 3))
        return document


def _plain(value):
    return int(value) if isinstance(value, bool) else value


def random_model(seed, scale=1):
    return Writer(seed, scale).document()


def _test_of(constraint):
    if "rule" in constraint:
        code = compile(constraint["rule"], "rule", "eval")
        return lambda values: eval(code, FUNCTIONS, values)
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
    tests = [(_test_of(each), each.get("weight")) for each in document["constraints"]]
    aim = compile(document.get("minimize") or document.get("maximize") or "0", "aim", "eval")
    sign, domains = -1 if "maximize" in document else 1, document["domains"]
    for row in product(*map(values_of, domains.values())):
        values = dict(zip(domains, row, strict=True))
        broken = {place: weight for place, (test, weight) in enumerate(tests) if not test(values)}
        objective = eval(aim, FUNCTIONS, values) + sign * sum(filter(None, broken.values()))
        yield values, {place for place, weight in broken.items() if weight is None}, objective


def best_objective(document):
    """None if there is no solution, and 0 if there is nothing to optimise."""
    found = [objective for _, broken, objective in assignments(document) if not broken]
    return (max if "maximize" in document else min)(found, default=None)


def ask_everything(document, seed, **parameters):
    """Ask all the questions in one job, hold each answer to brute force, and return the status."""
    rng, domains, every = random.Random(seed), document["domains"], list(assignments(document))
    assumed = rng.sample(list(domains), rng.randint(0, 2))
    assume = {name: rng.choice(values_of(domains[name])) for name in assumed}
    over, most = rng.sample(list(domains), rng.randint(1, len(domains))), rng.choice([2, 12, 1000])
    asked = {"assume": assume, "over": over, "solutions": most, "forced": True, "explain": True}
    result = solver.solve(model_of(document), seed=seed, **asked, **parameters)

    def solutions(assumptions, constraints):
        kept = (each for each in every if not each[1] & constraints)
        return [each for each in kept if assumptions.items() <= each[0].items()]

    found = solutions(assume, set(range(len(document["constraints"]))))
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
