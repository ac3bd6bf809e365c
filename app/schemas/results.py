"""What a job has found."""

from typing import Annotated, Any, NotRequired

from pydantic import Field, GetPydanticSchema
from typing_extensions import TypedDict

from solver.arrays import Int32s
from solver.problems import KINDS, Kind
from solver.problems import result as solved

Literals = Annotated[Int32s, GetPydanticSchema(lambda _, schema_of: schema_of(list[int]))]


class Proof(TypedDict):
    checked: bool
    bytes: Annotated[int, Field(description="Its size as LRAT text.")]


class Result(TypedDict):
    """Every figure is rechecked against the problem as it was read."""

    status: Annotated[
        solved.Status, Field(description="UNSATISFIABLE and OPTIMUM come only from a proof.")
    ]
    unsatisfied: Annotated[
        int | None,
        Field(description="Broken clauses (in a wcnf, hard ones), edges or constraints."),
    ]
    cost: NotRequired[
        Annotated[int | None, Field(description="The weight of the broken soft constraints.")]
    ]
    colors: NotRequired[Annotated[int | None, Field(description="graph: the colours used.")]]
    objective: NotRequired[
        Annotated[
            int, Field(description="csp: the value of `minimize` or `maximize`, with `cost`.")
        ]
    ]
    bound: NotRequired[
        Annotated[
            int | None,
            Field(description="The best proved limit on the cost, the colours or the objective."),
        ]
    ]
    engine: Annotated[str, Field(description="The engine that produced the answer.")]
    stop: Annotated[solved.Stop | None, Field(description="Null in the best so far.")]
    seconds: Annotated[float, Field(description="Wall time of solving, without queueing.")]
    sweeps: int
    assignment: NotRequired[
        Annotated[
            Literals | None,
            Field(description="cnf, wcnf: a literal for each variable. Null for UNSATISFIABLE."),
        ]
    ]
    values: NotRequired[
        Annotated[
            list[int] | dict[str, Any] | None,
            Field(description="graph: a colour from 1 for each vertex. Otherwise, values by name."),
        ]
    ]
    conflict: NotRequired[
        Annotated[solved.Conflict, Field(description="With `assume` or `explain`: what clashes.")]
    ]
    broken: NotRequired[
        Annotated[
            list[int | str],
            Field(description="With `explain`: the constraints that the answer breaks."),
        ]
    ]
    count: NotRequired[Annotated[int, Field(description="With `solutions`: how many are listed.")]]
    forced: NotRequired[
        Annotated[
            list[int] | list[str],
            Field(description="With `forced`, for cnf and wcnf: the literals of every solution."),
        ]
    ]
    possible: NotRequired[
        Annotated[
            dict[str, list[Any]],
            Field(description="With `forced`, for csp and graph: the values that solutions have."),
        ]
    ]
    complete: NotRequired[
        Annotated[
            bool,
            Field(description="Whether it is proved that `solutions` and `forced` miss nothing."),
        ]
    ]
    proof: NotRequired[
        Annotated[Proof, Field(description="With `proof`, when it is UNSATISFIABLE.")]
    ]


# These are shown only where they have a value.
OPTIONAL = (
    "cost",
    "objective",
    "bound",
    "conflict",
    "broken",
    "count",
    "forced",
    "possible",
    "complete",
)


def show_result(result: solved.Result, kind: Kind, assignment: bool) -> Result:
    shown = Result(
        status=result.status,
        unsatisfied=result.unsatisfied,
        engine=result.engine,
        stop=result.stop,
        seconds=result.seconds,
        sweeps=result.sweeps,
    )
    if cost := KINDS[kind].cost_field:
        shown[cost], shown["bound"] = getattr(result, cost), result.bound
    for name in (*OPTIONAL, "values") if assignment else OPTIONAL:
        if (value := getattr(result, name)) is not None:
            shown[name] = value  # type: ignore[literal-required]
    if result.proof:
        shown["proof"] = Proof(checked=result.proof.checked, bytes=result.proof.bytes)
    if assignment:
        answer = KINDS[kind].answer_field
        shown[answer] = getattr(result, answer)
    return shown
