"""The model that a FlatZinc file stands for.

A variable that a constraint defines becomes a node. If it is to be output, a variable of the
model is also tied to that node.
"""

from typing import Any

import numpy as np

from solver.errors import Unsupported, excerpt
from solver.formats.flatzinc import steps as s
from solver.formats.flatzinc.builtins import BUILTINS, Builtin, Writer, times
from solver.formats.flatzinc.definitions import Definition, definitions_of
from solver.formats.flatzinc.items import Constraint, Fault, Items, Variable, has_type
from solver.formats.json.tally import Tally
from solver.formats.reading import Doubt, Reading, on_line, refusal
from solver.limits import Limits
from solver.model.builder import PAST_LIMIT, Term
from solver.model.sums import MAX_BLOCK
from solver.problems import Csp
from solver.problems import nodes as op
from solver.problems.csp import FlatZinc, Goal
from solver.problems.domains import BOOL, MAX_RANGE_END, Domain
from solver.problems.members import Members

GUESSED = range(-(10**9), 10**9 + 1)  # For a variable that has neither bounds nor a definition.
TYPES = {
    "b": "a Boolean",
    "B": "an array of Booleans",
    "i": "an integer",
    "I": "an array of integers",
    "c": "a fixed integer",
    "C": "an array of fixed integers",
    "e": "an integer",
    "s": "a fixed set",
}


def model_of(items: Items, limits: Limits) -> Reading:
    try:
        return _Translation(items).finish(Tally(limits).max_terms)
    except OverflowError:
        raise Unsupported(f"A number in the model {PAST_LIMIT}") from None


def _builtin(constraint: Constraint) -> Builtin:
    """The one that the constraint calls, if its arguments have the right types."""
    name, arguments, _, line = constraint
    if not (builtin := BUILTINS.get((name, len(arguments)))):
        raise refusal(
            line,
            f"innsat has no constraint {excerpt(name)} with {len(arguments)} arguments. Compile "
            "the model with `minizinc --solver innsat`.",
        )
    for place, (letter, value) in enumerate(zip(builtin.types, arguments, strict=True), 1):
        if not _fits(letter, value):
            raise refusal(line, f"argument {place} of `{name}` should be {TYPES[letter]}.")
    return builtin


def _fits(letter: str, value: Any) -> bool:
    if letter in "bie":
        return has_type(value, letter == "b")
    if letter in "cs":
        return isinstance(value, int if letter == "c" else range | tuple)
    if type(value) is not list:
        return False
    if letter == "C":
        return set(map(type, value)) <= {int, bool}
    return all(has_type(each, letter == "B") for each in value)


class _Terms(dict[Variable | int, Term]):
    def __missing__(self, value: Variable | int) -> Term:
        """A variable has no term only while its own definition is written, which ignores it."""
        return 0, 0, value if isinstance(value, int) else 0


class _Translation:
    def __init__(self, items: Items) -> None:
        self._items, self._writer, self._terms = items, Writer(), _Terms()
        self._domains: dict[str, Domain] = {}
        self._copies: dict[str, tuple[int, Term]] = {}  # The builder finds their domains.
        self._labels: dict[int, str] = {}  # Of the constraints that keep holes out of domains.
        self._doubts: list[str] = []
        builtins = list(map(_builtin, items.constraints))
        definitions = definitions_of(items, builtins)
        for variable in items.variables:
            if variable not in definitions:
                self._decide(variable)
        defining = {definition.owner for definition in definitions.values()}
        try:
            for variable, definition in definitions.items():
                self._writer.owner = definition.owner
                self._define(variable, definition, builtins[definition.owner])
            for owner, builtin in enumerate(builtins):
                if owner not in defining:
                    self._writer.owner = owner
                    self._post(items.constraints[owner], builtin)
        except Fault as fault:
            raise refusal(items.constraints[self._writer.owner].line, str(fault)) from None

    def finish(self, most: int) -> Reading:
        items, domains = self._items, self._domains
        objective = times(self._terms[items.objective], items.sign)
        last = self._writer.add(s.MINIMISE, [objective])[0]
        sizes = np.fromiter(map(len, domains.values()), np.int64)
        builder, results = self._writer.take(sizes, most)
        dag, floor = builder.finish(), int(results[last]["offset"])
        for name, (number, copy) in self._copies.items():
            low = int(results[copy[0]]["offset"])
            domains[name] = range(low, low + int(dag.sizes[number]))
            _check_ends(name, domains[name], None)
        cost = dag.roots[dag.roots["owner"] == op.NONE]
        nodes = dag.nodes[cost["node"]]
        width = int(np.abs(cost["coefficient"]) @ (nodes["high"] - nodes["low"]))
        if max(-floor, floor + width) > op.MAX_NUMBER:
            raise Unsupported(f"The objective {PAST_LIMIT}")
        places = np.arange(len(items.constraints) + len(self._labels))
        members = Members(self._labels, places >= 0, 0 * places, places, places[:0], [])
        goal = Goal(items.sign, floor, 0) if items.sign else None
        source = FlatZinc(items.text.encode())
        problem = Csp(tuple(domains), tuple(domains.values()), dag, members, goal, source)
        return Reading(problem, tuple(self._doubts[:1]))

    def _decide(self, variable: Variable) -> None:
        """A few values are listed. Many make a range, with a constraint for any holes."""
        w, name, values = self._writer, variable.name, variable.domain
        if values is None:
            cause = f"{excerpt(name)} has no bounds, and no constraint defines it."
            choice = f"look only for values within ±{GUESSED[-1]:,}"
            self._doubts = self._doubts or [Doubt(cause, choice, variable.line)]
            values = GUESSED
        span = range(values[0], values[-1] + 1) if values else range(1)
        _check_ends(name, span, variable.line)
        index = w.add(op.VARIABLE, (), len(self._domains))
        if 0 < len(values) < len(span) and len(values) <= MAX_BLOCK:
            self._domains[name] = values
            self._terms[variable] = w.add(op.ELEMENT, [index, *((0, 0, each) for each in values)])
            return
        self._domains[name] = BOOL[span.start : span.stop] if variable.is_bool else span
        self._terms[variable] = times(index, 1, span.start)
        if len(values) < len(span):
            w.owner = len(self._items.constraints) + len(self._labels)
            self._labels[w.owner] = f"domain of {name}"
            w.require(w.member(self._terms[variable], values))

    def _define(self, variable: Variable, definition: Definition, builtin: Builtin) -> None:
        w, constraint = self._writer, self._items.constraints[definition.owner]
        arguments, values = self._arguments(constraint, builtin), variable.domain
        if builtin.result is None:
            term = w.solved(arguments[0], arguments[1], arguments[2], definition.place)
        else:
            del arguments[definition.place]
            term = builtin.meaning(w, *arguments)
        if values is not None and not variable.is_bool:
            w.require(w.member(term, values))
            term = w.add(s.NARROW, [term], values[0], values[-1]) if values else term
        self._terms[variable] = term
        if variable.is_output:
            w.require(w.equal(term, self._copy(variable, term)))

    def _copy(self, variable: Variable, term: Term) -> Term:
        number, values = len(self._domains), variable.domain
        self._domains[variable.name] = BOOL
        if variable.is_bool:
            return self._writer.add(op.VARIABLE, (), number)
        ends = (values[0], values[-1]) if values else (-op.MAX_NUMBER, op.MAX_NUMBER)
        copy = self._writer.add(s.COPY, [term, (0, 0, number)], *ends)
        self._copies[variable.name] = number, copy
        return copy

    def _post(self, constraint: Constraint, builtin: Builtin) -> None:
        w, arguments = self._writer, self._arguments(constraint, builtin)
        if builtin.result is None:
            w.require(builtin.meaning(w, *arguments))
        else:
            result = arguments.pop(builtin.result)
            w.require(w.equal(result, builtin.meaning(w, *arguments)))

    def _arguments(self, constraint: Constraint, builtin: Builtin) -> list[Any]:
        terms, arguments = self._terms, list(constraint.arguments)
        for place, letter in enumerate(builtin.types):
            value = arguments[place]
            if letter in "bi":
                arguments[place] = terms[value]
            elif letter in "BI":
                arguments[place] = list(map(terms.__getitem__, value))
            elif letter == "e":
                values = value.domain if isinstance(value, Variable) else (value,)
                arguments[place] = terms[value], values
        return arguments


def _check_ends(name: str, span: Any, line: int | None) -> None:
    if max(-span[0], span[-1]) > MAX_RANGE_END:
        cause = f"{excerpt(name)} can pass ±{MAX_RANGE_END:,}. Give it narrower bounds."
        raise Unsupported(on_line(line, cause), line)
