"""Problems as JSON, declared once. The reader of models and the API reference both follow it."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NotRequired, TypeAlias, Union, get_args, get_origin

from pydantic import ConfigDict, Field, TypeAdapter, with_config
from typing_extensions import TypedDict, get_type_hints

from solver.problems.domains import MAX_RANGE_END

RangeEnd: TypeAlias = Annotated[int, Field(ge=-MAX_RANGE_END, le=MAX_RANGE_END)] | str
Scope: TypeAlias = Annotated[
    list[str], Field(description="The names of the variables that this constraint applies to.")
]
Count: TypeAlias = Annotated[
    int,
    Field(
        ge=0,
        description="How many there are. The default is the highest number that the problem uses.",
    ),
]
Entries: TypeAlias = list[tuple[int | str, int | str, float]]
closed = with_config(ConfigDict(extra="forbid"))


@closed
class Range(TypedDict):
    """The whole numbers from `min` to `max`, both included. Text is an expression over `data`."""

    min: RangeEnd
    max: RangeEnd


Domain: TypeAlias = list[int | str] | list[bool] | str | Range


@closed
class Array(TypedDict):
    """A variable for each combination of the indexes, such as `shift[ann][3]`."""

    index: Annotated[
        list[list[int | str] | str],
        Field(description='Each is a list, or an expression over `data` such as "range(days)".'),
    ]
    domain: Domain


@closed
class Labelled(TypedDict, total=False):
    name: Annotated[
        str | None, Field(description="A name by which answers refer to this constraint.")
    ]
    weight: Annotated[
        Annotated[int, Field(ge=0)] | Annotated[float, Field(ge=0)] | str | None,
        Field(
            description="The cost of breaking this constraint, as a number or an expression over "
            "`data`. With a weight, the constraint is soft: a solution may break it. Without one, "
            "it must hold.",
        ),
    ]


class Comparison(Labelled, total=False):
    per_unit: Annotated[
        bool | None,
        Field(description="Charge the weight for each unit by which the comparison is missed."),
    ]


Loops = Field(description="Repeats the rule.", examples=["p in staff for d in range(days)"])
Exceptions = Field(
    description="The turns of the loops to leave out, each as its values.", examples=[[["ann", 3]]]
)
Repeated = TypedDict(
    "Repeated",
    {
        "for": Annotated[str | None, Loops],
        "except": Annotated[list[list[int | str]] | None, Exceptions],
    },
    total=False,
)


class Rule(Comparison, Repeated):
    """A condition in Python's expression syntax. It is never run as Python."""

    type: NotRequired[Literal["rule"]]
    rule: Annotated[str, Field(examples=["implies(engine == 'ev', not towbar)"])]


class Linear(Comparison):
    """A sum that must be at least `min`, at most `max`, or both."""

    type: Literal["linear"]
    terms: Annotated[
        dict[str, int | float],
        Field(
            description="Maps each variable's name to the number that it is multiplied by in the "
            "sum."
        ),
    ]
    min: NotRequired[int | float | None]
    max: NotRequired[int | float | None]


class AllDifferent(Labelled):
    """No two variables of `scope` have the same value."""

    type: Literal["all_different"]
    scope: Scope


class Table(Labelled):
    """The values of `scope` are one of `tuples` (`allowed`), or none of them (`forbidden`)."""

    type: Literal["allowed", "forbidden"]
    scope: Scope
    tuples: list[list[int | str | bool]]


class Model(TypedDict, total=False):
    data: Annotated[
        dict[str, Any] | None,
        Field(description="For a model: numbers, text, lists and objects that its rules can read."),
    ]
    domains: Annotated[
        dict[str, Domain | Array],
        Field(
            description="For a model (kind csp): maps each variable's name to the values that it "
            'can take: a list, "bool", a range, or an expression over `data`.'
        ),
    ]
    constraints: list[AllDifferent | Table | Linear | Rule]
    minimize: Annotated[
        str | None,
        Field(description="An expression to make as small as possible, written like a rule."),
    ]
    maximize: Annotated[
        str | None,
        Field(
            description="An expression to make as large as possible. It cannot be combined with "
            "`minimize`."
        ),
    ]


class Document(Model, total=False):
    """The keys of every kind of problem. One document holds one kind."""

    clauses: Annotated[
        list[list[int]],
        Field(
            description="For a formula (kind cnf): the clauses, which must all hold. A clause "
            "holds if any of its literals does: `[1, -2]` means that variable 1 is true or "
            "variable 2 is false."
        ),
    ]
    hard: Annotated[
        list[list[int]],
        Field(description="For a weighted formula (kind wcnf): the clauses that must hold."),
    ]
    soft: Annotated[
        list[tuple[Annotated[int, Field(ge=0)], list[int]]],
        Field(
            description="For a weighted formula (kind wcnf): the clauses that may be broken, each "
            "as a pair of its cost and the clause."
        ),
    ]
    variables: Count
    names: Annotated[
        list[str | None] | dict[str, str | int],
        Field(
            description="Names for a formula's variables: a list in order, an object from number "
            "to name, or an object from name to number."
        ),
    ]
    edges: Annotated[
        list[tuple[int, int]],
        Field(
            description="For a graph to colour: the pairs of vertices that need different "
            "colours. Vertices are numbered from 1."
        ),
    ]
    vertices: Count
    qubo: Annotated[
        Entries,
        Field(
            description="For a QUBO: entries `[i, j, value]`. The sum of value * x[i] * x[j] is "
            "minimised over 0 and 1. Labels are whole numbers or text."
        ),
    ]
    h: Annotated[
        dict[str, float] | list[float],
        Field(description="For an Ising model: the field on each spin, by its label."),
    ]
    J: Annotated[
        Entries,
        Field(
            description="For an Ising model: couplings `[i, j, value]`. The sum of h[i] * s[i] "
            "and of value * s[i] * s[j] is minimised over -1 and 1."
        ),
    ]
    maxcut: Annotated[
        Entries, Field(description="For a cut to maximise: the edges, as `[i, j, weight]`.")
    ]
    offset: Annotated[
        float, Field(description="A constant that is added to the energy, or to the cut.")
    ]


CONSTRAINT_TYPES: dict[str, Any] = {
    name: shape
    for shape in get_args(get_args(get_type_hints(Model)["constraints"])[0])
    for name in get_args(get_type_hints(shape)["type"])
}
JSON_TYPES: dict[Any, tuple[tuple[Any, ...], str]] = {
    list: ((list, tuple, range), "a list"),
    dict: ((Mapping,), "an object"),
    str: ((str,), "a string"),
    int: ((Integral,), "a whole number"),
    float: ((Real, Decimal), "a number"),
    bool: ((bool,), "true or false"),
}


@cache
def keys_of(shape: Any) -> dict[str, tuple[tuple[Any, ...], str, bool]]:
    """For each key but `type`: its value's Python types, their name, and whether it is required."""
    keys = {}
    for key, hint in get_type_hints(shape).items():
        if key != "type":
            origin: Any = get_origin(hint)
            options = get_args(hint) if origin in (Union, UnionType) else (hint,)
            plain = (get_origin(each) or each for each in options if each is not NoneType)
            found = [JSON_TYPES.get(each, JSON_TYPES[dict]) for each in plain]
            types = tuple(each for some, _ in found for each in some)
            keys[key] = types, found[Real in types][1], key in shape.__required_keys__
    return dict(sorted(keys.items(), key=lambda item: item[0] in Labelled.__annotations__))


def properties() -> dict[str, Any]:
    """The JSON Schema of each key of a document, with nothing left to look up elsewhere."""
    schema = TypeAdapter(Document).json_schema()

    def inline(part: Any) -> Any:
        if isinstance(part, list):
            return list(map(inline, part))
        if not isinstance(part, dict):
            return part
        if "$ref" in part:
            return inline(schema["$defs"][part["$ref"].rpartition("/")[2]])
        return {key: inline(value) for key, value in part.items()}

    keys: dict[str, Any] = inline(schema["properties"])
    # Tools that cannot follow `anyOf` see a constraint as one object with the keys of every type.
    constraint = keys["constraints"]["items"]
    merged = {key: part for each in constraint["anyOf"] for key, part in each["properties"].items()}
    constraint.update(type="object", properties=merged | {"type": {"enum": [*CONSTRAINT_TYPES]}})
    return keys
