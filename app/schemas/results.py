"""What a job has found."""

from typing import Annotated, Any, NotRequired

from pydantic import GetPydanticSchema

from app.schemas import Shape
from solver.arrays import Int32s
from solver.problems import KINDS, Kind
from solver.problems import result as solved

Literals = Annotated[Int32s, GetPydanticSchema(lambda _, schema_of: schema_of(list[int]))]


class Proof(Shape):
    checked: bool
    bytes: int
    """The size of the proof in bytes, as text in the LRAT format."""


class Result(Shape):
    """What a job has found. Every figure is checked against the problem as it was read."""

    status: solved.Status
    """SATISFIABLE: a solution was found. OPTIMUM: it is also proved to be the best. UNSATISFIABLE:
    it is proved that there is none. UNKNOWN: the search ended without a solution or a proof."""

    unsatisfied: int | None
    """How many clauses, edges or constraints the answer breaks. Soft ones do not count."""

    cost: NotRequired[int | float | None]
    """The total weight of the soft constraints that the answer breaks."""

    colors: NotRequired[int | None]
    """For a graph, the number of colours used."""

    objective: NotRequired[int | float]
    """For a csp, the value of `minimize` or `maximize`. It includes `cost`, which counts against
    it. For a quadratic problem, the energy or the cut."""

    bound: NotRequired[int | float | None]
    """It is proved that no solution has a better cost, number of colours or objective than this."""

    engine: str
    """The engine that produced the answer."""

    proved_by: NotRequired[str]
    """The engine on whose word OPTIMUM or UNSATISFIABLE rests."""

    stop: solved.Stop | None
    """Why the search stopped. It is null while the job is still running."""

    seconds: float
    """How many seconds the solving took, not counting the time in the queue."""

    sweeps: int
    assignment: NotRequired[Literals | None]
    """For a cnf or wcnf, the value of each variable: 3 means that variable 3 is true, and -3 that
    it is false. It is null for UNSATISFIABLE."""

    values: NotRequired[list[int] | dict[str, Any] | None]
    """For a graph, the colour of each vertex, counted from 1. Otherwise, the value of each variable
    by name."""

    conflict: NotRequired[solved.Conflict]
    """With `assume` or `explain`, the assumptions and constraints that cannot all hold."""

    broken: NotRequired[list[int | str]]
    """With `explain`, the constraints that the answer breaks."""

    changed: NotRequired[list[int | str]]
    """With `fewest_changes`, the variables that differ from `initial`."""

    count: NotRequired[int]
    """With `solutions` or `samples`, how many were listed."""

    forced: NotRequired[list[int] | list[str]]
    """With `forced` on a cnf or wcnf, the values that all solutions share: 3 means that variable 3
    is always true, and -3 that it is always false."""

    possible: NotRequired[dict[str, list[Any]]]
    """With `forced` on a csp or graph, the values that each variable takes in at least one
    solution."""

    complete: NotRequired[bool]
    """True if it is proved that the answers to `solutions` and `forced` are complete."""

    proof: NotRequired[Proof]
    """Describes the proof, if the job had `proof` and its status is UNSATISFIABLE."""


# These are shown only where they have a value.
OPTIONAL = (
    "cost",
    "objective",
    "bound",
    "conflict",
    "broken",
    "changed",
    "count",
    "forced",
    "possible",
    "complete",
    "proved_by",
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
