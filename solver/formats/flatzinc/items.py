"""The items of a FlatZinc file: its variables, constraints, goal and output."""

import re
from dataclasses import dataclass, field
from itertools import product
from math import prod
from typing import Any, NamedTuple, TypeAlias

from solver.errors import InputError, Unsupported, excerpt
from solver.formats.reading import on_line, past_limit, refusal
from solver.formats.text import Text, tidied
from solver.limits import Limits
from solver.problems.nodes import MAX_NUMBER

Set: TypeAlias = range | tuple[int, ...]  # In order. An array is a list.

FIRST_ITEM = re.compile(
    rb"(?:\s|%.*+)*+(?:(?:predicate|constraint) +\w+ *\(|var[ {][^:;\n]*:|array *\[|include +\""
    rb"|solve *(?:::|satisfy|m..imize)|(?:int|bool|float|set +of +int) *: *\w+ *[=;])"
)
COMMENT_OR_STRING = re.compile(r'%.*|"(?:[^"\\\n]|\\.)*+"?')
PREDICATE = re.compile(r"predicate\s+\w+\s*\([^()]*\)")
DECLARATION = re.compile(
    r"(?:array\s*+\[([^\]]*+)\]\s*+of\s*+)?(var\b)?([^:]*+):"
    r"\s*+([A-Za-z_]\w*+)\s*+(::[^=]*+)?(?:=(.*))?",
    re.DOTALL,
)
CONSTRAINT = re.compile(r"constraint\s++(\w++)\s*+\(([^()]*+)\)\s*+(::.*)?", re.DOTALL)
SOLVE = re.compile(r"solve\s*+(::.*)?\b(?:satisfy|(minimize|maximize)\s++([^\s:]++))", re.DOTALL)
KEYWORD = re.compile(r"\b(?:constraint|var|array|solve)\b")
DEFINES = re.compile(r"\bdefines_var\s*\(\s*(\w+)\s*\)")
OUTPUT_VAR = re.compile(r"\boutput_var\b")
OUTPUT_ARRAY = re.compile(r"\boutput_array\s*+\(\s*+\[([^\[\]]*+)\]")
PART = re.compile(r"\[[^\[\]]*+\]|\{[^{}]*+\}|[^,]++")
NO_COMMA = re.compile(r"\w \w")
INTEGER = re.compile(r"[-+]?(?:0x[0-9a-fA-F]{1,99}|0o[0-7]{1,99}|([0-9]{1,99}))")
FLOAT = re.compile(r"[-+]?[0-9]++(?:\.[0-9]|[eE][-+]?[0-9])")

COMPILE = "If this is a MiniZinc model, run it with `minizinc --solver innsat`."
FLOATS = "innsat does not solve models with floats. Scale them to integers."
SETS = (
    "innsat has no set variables. Compile the model with `minizinc --solver innsat`, which turns "
    "them into Booleans."
)


class Fault(Exception):
    """What is wrong with an item, whose line the catcher knows."""


@dataclass(slots=True, eq=False)
class Variable:
    name: str
    is_bool: bool
    domain: Set | None  # None if it has no bounds.
    line: int
    is_output: bool = False
    is_defined: bool = False  # As its annotation says.


class Constraint(NamedTuple):
    name: str
    arguments: list[Any]
    defines: Variable | None
    line: int


class Output(NamedTuple):
    name: str
    index_sets: list[range]  # There are none for a single variable.
    variables: list[Variable]


@dataclass
class Items:
    text: str
    variables: list[Variable] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    outputs: list[Output] = field(default_factory=list)
    sign: int = 0  # 1 to minimise, and -1 to maximise.
    objective: Variable | int = 0


def is_flatzinc(text: Text) -> bool:
    return bool(FIRST_ITEM.match(next(text.pieces(), b"")))


def read_items(text: Text, limits: Limits) -> Items:
    parser = _Parser(tidied("".join(text.decoded("backslashreplace"))), limits)
    *written, rest = COMMENT_OR_STRING.sub(" ", parser.items.text).split(";")
    for spaced in written:
        item = spaced.lstrip()
        parser.line += spaced.count("\n", 0, len(spaced) - len(item))
        try:
            parser.read(item.rstrip())
        except Fault as fault:
            raise refusal(parser.line, str(fault)) from None
        parser.line += item.count("\n")
    if rest.strip(" \n\x1a"):
        line = parser.line + rest.count("\n", 0, len(rest) - len(rest.lstrip()))
        raise refusal(line, f"{excerpt(rest.strip())} does not end in `;`. Is the file cut off?")
    if not parser.has_goal:
        raise InputError("The file does not end with a `solve` item. Is it cut off?")
    parser.items.constraints += parser.implied
    return parser.items


class _Values(dict[str, Any]):
    """What each name, number and set stands for."""

    def __missing__(self, word: str) -> Any:
        if word.startswith("[") and word.endswith("]") and "[" not in word[1:]:
            return self.listed(word[1:-1])
        if word.startswith("{") and word.endswith("}") and "{" not in word[1:]:
            value: Any = tuple(sorted(set(map(_integer, _parts(word[1:-1])))))
        elif ".." in word:
            low, high = map(_integer, word.split("..", 1))
            value = range(low, high + 1)
        elif word.isidentifier():
            raise Fault(f"{excerpt(word)} has not been declared.")
        else:
            value = _integer(word)
        self[word] = value
        return value

    def listed(self, text: str) -> list[Any]:
        return list(map(self.__getitem__, _parts(text)))


def _parts(text: str) -> list[str]:
    text = text.removesuffix(",")
    if "[" not in text and "{" not in text:
        return text.split(",") if text else []
    parts = PART.findall(text)
    if ",".join(parts) != text:
        raise Fault(f"a comma is missing or misplaced in {excerpt(text)}.")
    return parts


def _integer(word: str) -> int:
    if not (match := INTEGER.fullmatch(word)):
        raise Fault(FLOATS if FLOAT.match(word) else f"{excerpt(word)} is no value. {COMPILE}")
    if abs(number := int(word, 10 if match[1] else 0)) > MAX_NUMBER:
        raise Fault(f"{excerpt(word)} is past the limit of {MAX_NUMBER:,}.")
    return number


def _without_blanks(text: str) -> str:
    words = text.split()
    if len(words) > 1 and NO_COMMA.search(" ".join(words)):
        raise Fault(f"a comma or a `;` is missing in {excerpt(text.strip())}.")
    return "".join(words)


def _annotations(text: str | None) -> str:
    """Most mean nothing here, but they must not swallow the next item."""
    if text and (keyword := KEYWORD.search(text)):
        raise Fault(f"a `;` is missing before `{keyword[0]}`.")
    return text or ""


def has_type(value: object, is_bool: bool) -> bool:
    """A Boolean can stand for an integer."""
    if type(value) is Variable:
        return value.is_bool or not is_bool
    return isinstance(value, bool if is_bool else int)


class _Parser:
    def __init__(self, text: str, limits: Limits) -> None:
        self.items, self.line, self.has_goal = Items(text), 1, False
        self.implied: list[Constraint] = []  # By declarations.
        self._values, self._limits = _Values(true=True, false=False), limits
        self._entries = 0

    def read(self, item: str) -> None:
        if self.has_goal and item:
            raise Fault(f"{excerpt(item)} comes after the `solve` item, which must be the last.")
        if match := CONSTRAINT.fullmatch(item):
            self._constrain(*match.groups())
        elif match := SOLVE.fullmatch(item):
            self._solve(*match.groups())
        elif not item or PREDICATE.fullmatch(item):
            return
        elif not item.startswith("constraint") and (match := DECLARATION.fullmatch(item)):
            self._declare(*match.groups())
        else:
            raise Fault(f"{excerpt(item)} is not an item of FlatZinc. {COMPILE}")

    def _constrain(self, name: str, written: str, annotations: str | None) -> None:
        arguments = self._values.listed(_without_blanks(written))
        self._count(sum([len(each) if type(each) in (list, tuple) else 1 for each in arguments]))
        match = DEFINES.search(_annotations(annotations))
        defined = self._values.get(match[1]) if match else None
        defined = defined if isinstance(defined, Variable) else None
        self.items.constraints.append(Constraint(name, arguments, defined, self.line))

    def _solve(self, annotations: str | None, sense: str | None, objective: str) -> None:
        _annotations(annotations)
        self.has_goal = True
        if sense:
            self.items.sign = 1 if sense == "minimize" else -1
            self.items.objective = self._values[objective]
            if not has_type(self.items.objective, is_bool=False):
                raise Fault(f"the objective {excerpt(objective)} is not an integer.")

    def _declare(
        self,
        index_set: str | None,
        var: str | None,
        kind: str,
        name: str,
        annotations: str | None,
        written: str | None,
    ) -> None:
        kind, annotations = kind.strip(), _annotations(annotations)
        if "float" in kind or FLOAT.match(kind):
            raise Unsupported(
                on_line(self.line, f"{excerpt(name)} is a float. {FLOATS}"), self.line
            )
        if var and kind.startswith("set"):
            raise Unsupported(on_line(self.line, f"{excerpt(name)} is a set. {SETS}"), self.line)
        if name in self._values:
            raise Fault(f"{excerpt(name)} is declared twice.")
        if written is None and (index_set is not None or not var):
            raise Fault(f"{excerpt(name)} is given no value. {COMPILE}")
        value = None if written is None else self._values[_without_blanks(written)]
        if index_set is not None:
            places = self._values[_without_blanks(index_set)]
            if not isinstance(value, list) or places != range(1, len(value) + 1):
                raise Fault(f"the value of {excerpt(name)} does not fit {excerpt(index_set)}.")
            self._count(len(value))
        if var and index_set is None:
            value = self._variable(name, kind == "bool", self._domain(kind), value)
            value.is_defined = "is_defined_var" in annotations
            if OUTPUT_VAR.search(annotations):
                value.is_output = True
                self.items.outputs.append(Output(name, [], [value]))
        elif var:
            self._array(name, kind, annotations, value)
        self._values[name] = value

    def _domain(self, kind: str) -> Set | None:
        if kind in ("int", "bool"):
            return None if kind == "int" else range(2)
        if not isinstance(domain := self._values[_without_blanks(kind)], range | tuple):
            raise Fault(f"{excerpt(kind)} is not a type of FlatZinc.")
        return domain

    def _variable(self, name: str, is_bool: bool, domain: Set | None, value: Any) -> Variable:
        variable = Variable(name, is_bool, domain, self.line)
        self.items.variables.append(variable)
        if len(self.items.variables) > self._limits.max_variables:
            raise past_limit("too many variables", self._limits, "max_variables", self.line)
        if value is not None:
            equality = "bool_eq" if variable.is_bool else "int_eq"
            self.implied.append(Constraint(equality, [value, variable], variable, self.line))
        return variable

    def _array(self, name: str, kind: str, annotations: str, values: Any) -> None:
        if not all(has_type(each, kind == "bool") for each in values):
            raise Fault(f"{excerpt(name)} holds a value that is not of the type {excerpt(kind)}.")
        if kind != "bool" and (domain := self._domain(kind)) is not None:
            self._count(len(values) * (len(domain) if isinstance(domain, tuple) else 1))
            self.implied += [Constraint("set_in", [x, domain], None, self.line) for x in values]
        if match := OUTPUT_ARRAY.search(annotations):
            written = self._values.listed(_without_blanks(match[1]))
            index_sets = [range(1, 1) if each == () else each for each in written]
            if not index_sets or not all(isinstance(each, range) for each in index_sets):
                raise Fault(f"`output_array` takes ranges, and not {excerpt(match[1])}.")
            if prod(map(len, index_sets)) != len(values):
                raise Fault(f"the value of {excerpt(name)} does not fit {excerpt(match[1])}.")
            places = product(*index_sets) if values else ()
            names = (name + "".join(f"[{at}]" for at in place) for place in places)
            members = list(map(self._member, names, values))
            self.items.outputs.append(Output(name, index_sets, members))

    def _member(self, name: str, value: Variable | int) -> Variable:
        """Each member of an output array is a variable of its own, even a constant or a repeat."""
        if not isinstance(value, Variable):
            value = self._variable(name, isinstance(value, bool), range(value, value + 1), None)
        elif value.is_output:
            value = self._variable(name, value.is_bool, value.domain, value)
        value.name, value.is_output = name, True
        return value

    def _count(self, entries: int) -> None:
        self._entries += entries
        if self._entries > self._limits.max_literals:
            raise past_limit("the model is too large", self._limits, "max_literals", self.line)
