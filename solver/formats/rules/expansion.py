"""Run code on the machine, give it room as it asks, and put its other faults into words."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from solver.errors import TooLarge, excerpt
from solver.formats.rules import code as c
from solver.formats.rules.advice import nearest_of
from solver.formats.rules.machine import values as v
from solver.formats.rules.machine.running import run
from solver.formats.rules.machine.values import Machine, Value
from solver.formats.rules.memory import Memory
from solver.formats.rules.parser import Parser
from solver.formats.rules.tokens import TOO_LARGE, Fault
from solver.model.builder import OVERFLOW, Builder, larger
from solver.problems.domains import Domain, is_numeric

FIRST_ROOM = 1024
STEPS_PER_TERM = 20
MAX_COMPARED = 100  # Domains that are searched for one that has a stray value.
FOR_A_NAME = "For a variable whose name needs quotes, write var('its name')."
QUOTED_NUMBER = re.compile(r"\s*[-+]?[0-9]+(?:[.,][0-9]+)?\s*")
TEXT_ONLY = "Text can only be compared with `==`, `!=` or `in`."
UNQUOTE = "Write numbers without quotes. The keys of an object are always text."
CAUSES = {
    OVERFLOW: TOO_LARGE,
    v.NOT_A_CONDITION: "this is a number, where a condition is needed. Compare it, as in `x != 0`.",
    v.NOT_DATA: "this depends on a variable, and only data can stand here. To count something "
    "only if a variable allows it, write `(a if condition else 0)`.",
    v.NOT_WHOLE: "this should be a whole number, or a key.",
    v.EMPTY: "the least or the greatest of an empty list has no value.",
    v.ZERO_STEP: "the step of a range cannot be 0.",
    v.MIXED: "a variable can choose between plain values, or between lists, and no others.",
    v.FROM_ONE: "the places of a circuit count from 0, and these count from 1. Subtract 1, as in "
    "`circuit([x - 1 for x in next])`.",
}


class Expansion:
    """`doubt` is told of the first comparison that can never hold, but seems meant."""

    def __init__(
        self, memory: Memory, parser: Parser, most: int, doubt: Callable[[Fault], None]
    ) -> None:
        self._memory, self._parser, self._most, self._doubt = memory, parser, most, doubt
        self._code = np.array(parser.code, np.int64)
        state, spellings = np.zeros(1, v.STATE), list(map(str, memory.spellings))
        state["ranks"] = memory.numbers(
            np.argsort(sorted(range(len(spellings)), key=spellings.__getitem__))
        )
        heap = len(memory)
        state["max_turns"], state["max_steps"] = most, STEPS_PER_TERM * most
        state["heap"] = state["free"] = heap
        state["stack"] = state["top"] = heap + FIRST_ROOM
        sizes = np.fromiter(map(len, memory.domains), np.int64)
        builder = Builder.of(sizes, min(len(self._code) // (2 * c.WIDTH), most))
        cells = larger(memory.cells(), heap + 2 * FIRST_ROOM)
        members, labels = np.zeros((2, FIRST_ROOM), np.int64)
        self.machine = Machine(builder, cells, members, labels, state)

    @property
    def position(self) -> int:
        """Where in the code the machine stands."""
        return int(self.machine.state["next"][0])

    def run(self) -> None:
        """Raises Fault, or TooLarge."""
        run(self.machine, self._code)
        while fault := int(self.machine.b.tally["fault"][0]):
            if fault < OVERFLOW:
                self.machine = self.machine._replace(b=self.machine.b.grown(self._most))
            elif OVERFLOW < fault < v.TOO_LONG:
                self.machine = self._with_room(fault)
            else:
                self._judge(fault, *map(self._value, range(v.RESERVED)))
            self.machine.b.tally["fault"] = self.machine.b.tally["top"] = 0
            run(self.machine, self._code)

    def results(self) -> list[Any]:
        """What the code has left on the stack."""
        state = self.machine.state[0]
        return [self._plain(self._value(cell)) for cell in range(state["stack"], state["top"])]

    def loop_values(self) -> str:
        """Such as ", where d = 3"."""
        bound = ((name, self._value(cell)) for cell, name in self._parser.loop_names.items())
        shown = [f"{name} = {self._shown(value)}" for name, value in bound if value.kind]
        return f", where {', '.join(shown)}" if shown else ""

    def _with_room(self, fault: int) -> Machine:
        m, state = self.machine, self.machine.state[0]
        if fault in (v.NO_MEMBERS, v.NO_LABELS):
            name = "members" if fault == v.NO_MEMBERS else "labels"
            return m._replace(**{name: self._larger(getattr(m, name), 0)})
        if fault == v.NO_VALUES:
            return m._replace(cells=self._larger(m.cells, state["stack"]))
        lower, stack = (
            self._larger(m.cells[: state["stack"]], state["heap"]),
            m.cells[state["stack"] :],
        )
        state["stack"], state["top"] = len(lower), state["top"] + len(lower) - state["stack"]
        return m._replace(cells=np.concatenate([lower, stack]))

    def _larger(self, array: Any, fixed: int) -> Any:
        if (room := len(array) - fixed) >= self._most:
            raise self._too_long()
        return larger(array, fixed + min(4 * room, self._most))

    def _too_long(self) -> TooLarge:
        return TooLarge(f"this would expand to more than {self._most:,} terms, which is the limit.")

    def _judge(self, fault: int, value: Value, other: Value) -> None:
        at = int(self._code[self.position + 3]) if fault == OVERFLOW else value.at
        if fault == v.TOO_LONG:
            raise self._too_long()
        if fault != v.STRAY:
            raise Fault(at, CAUSES.get(fault) or self._cause(fault, value, other))
        if other.kind == v.NUMBER:
            if self._memory.has_data and (quoted := self._quoted_number(value)):
                raise Fault(at, f"the text {excerpt(quoted)} never equals a number. {UNQUOTE}")
            return
        stray, domain = self._plain(value), self._memory.domains[other.node]
        if not is_stray(domain, stray):
            return
        cause = f"{excerpt(stray)} is not a value of {self._shown(other)}"
        if is_numeric(domain):
            raise Fault(at, f"{cause}. Write a number, True or False without quotes.")
        if not self._is_narrowed(domain, stray):
            listed = f" Its values are {excerpt(list(domain))}."
            raise Fault(at, f"{cause}.{nearest_of(stray, domain) or listed}")
        self._doubt(Fault(at, f"{cause}, so the two are never equal."))

    def _cause(self, fault: int, value: Value, other: Value) -> str:
        shown, memory = self._shown(value), self._memory
        if fault == v.NOT_A_LIST and value.kind == v.ROWS:
            return "a variable picks this list. Pick last, as in `[sum(row) for row in rows][x]`."
        if fault == v.NOT_A_LIST:
            return f"this takes a list, as in `[1, 2]`, and {shown} is none."
        if fault == v.NEGATIVE:
            return f"this is {shown}, but it cannot be negative."
        if fault == v.UNEVEN:
            return f"this has a length of {value.coefficient}, where {other.offset} is needed."
        if fault == v.NO_SUCH_KEY and other.kind < v.OBJECT and value.kind == v.NUMBER:
            return f"the index {shown} is out of range: the length is {other.coefficient}."
        if fault == v.NO_SUCH_KEY and other.kind >= v.OBJECT:
            keys = self._plain(self._value(other.places))
            match = nearest_of(self._plain(value), keys) or f" The keys are {excerpt(keys)}."
            return f"there is no key {shown}.{match}"
        if fault == v.NOT_COMPARABLE and value.kind >= v.LIST:
            return "a list cannot be compared. Write `x in [1, 2]`."
        if fault == v.NOT_COMPARABLE and self._is_variable(other):
            advice = "Write a number, True or False without quotes."
            return f"{shown} is not a value of {self._shown(other)}. {advice}"
        if fault == v.NOT_COMPARABLE:
            return f"this compares text with a computed number. {FOR_A_NAME}"
        if value.kind >= v.LIST:
            return "this is a list, where one value is needed. Index it, or use sum() or the like."
        listed = memory.domains[value.node] if value.kind == v.VARIABLE else [self._plain(value)]
        if (example := next((x for x in listed if not isinstance(x, int)), 0)) == 0:
            return TOO_LARGE
        if value.kind == v.VARIABLE:
            return (
                f"{shown} has text among its values, so it can only be compared with `==`, `!=` "
                f"or `in`, as in `== {excerpt(example)}`."
            )
        quoted = self._quoted_number(value)
        said = f"the text {excerpt(quoted or example)}" if quoted or example else "text"
        advice = UNQUOTE if quoted else FOR_A_NAME if example in memory.positions else TEXT_ONLY
        return f"{said} stands where a number or a condition is needed. {advice}"

    def _quoted_number(self, text: Value) -> Any:
        """Text that a variable picks may be any in the model."""
        could_be = self._memory.texts if text.coefficient else [self._plain(text)]
        return next((x for x in could_be if isinstance(x, str) and QUOTED_NUMBER.fullmatch(x)), "")

    def _is_narrowed(self, domain: Domain, value: Any) -> bool:
        """Whether another variable has this value and all of this domain's, as in a roster."""
        wider = self._domains_with.get(value, [])
        compared = islice(wider, MAX_COMPARED)
        return len(wider) > MAX_COMPARED or any(each.issuperset(domain) for each in compared)

    @cached_property
    def _domains_with(self) -> dict[Any, list[frozenset[Any]]]:
        found = defaultdict(list)
        distinct = {id(each): each for each in self._memory.domains if isinstance(each, tuple)}
        for domain in set(map(frozenset, distinct.values())):
            for value in domain:
                found[value].append(domain)
        return found

    def _is_variable(self, value: Value) -> bool:
        domains = self._memory.domains
        is_bare = value.kind == v.NUMBER and value.coefficient and value.node < len(domains)
        return value.kind == v.VARIABLE or bool(is_bare and value.offset == domains[value.node][0])

    def _value(self, cell: int) -> Value:
        return Value(*self.machine.cells[cell].tolist())

    def _plain(self, value: Value) -> Any:
        return self._memory.plain(self.machine.cells, value)

    def _shown(self, value: Value) -> str:
        if self._is_variable(value):
            return excerpt(self._memory.names[value.node])
        plain = self._plain(value)
        return (
            "a computed value"
            if plain is None
            else str(plain)
            if value.kind == v.NUMBER
            else excerpt(plain)
        )


def is_stray(domain: Domain, value: Any) -> bool:
    """Whether a value that a domain lacks looks like a slip, and not like one ruled out."""
    return len(domain) > 1 or str(value).casefold() == str(domain[0]).casefold()
