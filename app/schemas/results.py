"""What a job has found."""

from typing import Annotated, Any, NotRequired

from pydantic import Field, GetPydanticSchema
from typing_extensions import TypedDict

from solver.arrays import Int32s
from solver.problems import KINDS, Kind
from solver.problems import result as solved

Literals = Annotated[Int32s, GetPydanticSchema(lambda _, schema_of: schema_of(list[int]))]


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
        Annotated[int | None, Field(description="wcnf: the weight of the broken soft clauses.")]
    ]
    colors: NotRequired[Annotated[int | None, Field(description="graph: the colours used.")]]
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
            Field(description="graph: a colour from 1 for each vertex. csp: values by name."),
        ]
    ]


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
        shown[cost] = getattr(result, cost)
    if assignment:
        answer = KINDS[kind].answer_field
        shown[answer] = getattr(result, answer)
    return shown
