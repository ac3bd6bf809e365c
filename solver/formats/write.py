"""Problems as clean files, and answers as the competitions print them. Both come in chunks."""

from collections.abc import Iterable, Iterator
from typing import Any

from solver.formats.questions import remarks
from solver.formats.registry import WRITERS, Writer, writer_of
from solver.problems import KINDS, Csp, Kind, Problem
from solver.problems.result import Result


def dimacs(problem: Problem, names: bool = False) -> Iterator[bytes]:
    """A file that reads back as the same problem. A model is in the format that it came in.

    A formula keeps its names and its shown variables only with `names`, since they are comments.
    """
    writer = writer_of(problem)
    if names and writer.names:
        yield from writer.names(problem)
    yield from writer.problem(problem)


def media_type(problem: Problem) -> str:
    return writer_of(problem).media_type


def needs_problem(kind: Kind) -> bool:
    """Whether `answer` has to be given the problem, as only that tells if a model came as OPB."""
    return kind == Csp.kind


def answer(
    kind: Kind,
    result: Result,
    warnings: Iterable[str] = (),
    problem: Problem | None = None,
    solutions: Iterable[dict[str, Any]] = (),
) -> Iterator[bytes]:
    """The `c`, `o`, `s` and `v` lines. Under `s UNKNOWN`, any `v` is the best assignment seen.

    Where the result counts solutions, `solutions` has them in pages, and each gets a `v` line.
    A sample that has a cost gets a comment with that before it.
    """
    writer = writer_of(problem) if problem else WRITERS[kind]
    is_withheld = result.unsatisfied and writer.only_solutions
    for warning in warnings:
        yield _comment(f"warning: {warning}")
    run = f"engine {result.engine}, seed {result.seed}, sweeps {result.sweeps}"
    yield _comment(f"{run}, seconds {result.seconds:.3f}, stop {result.stop or 'not yet'}")
    if result.unsatisfied:
        where = "is only in the JSON" if is_withheld else "follows"
        yield _comment(f"unsatisfied {result.unsatisfied} in the best assignment, which {where}")
    yield from map(_comment, remarks(result))
    if (cost := objective(result)) is not None:
        yield f"o {cost}\n".encode()
    yield b"s OPTIMUM FOUND\n" if result.status == "OPTIMUM" else f"s {result.status}\n".encode()
    if result.count:
        for page in solutions:
            yield b"".join(_listed(writer, page))
    elif (assignment := getattr(result, KINDS[kind].answer_field)) is not None and not is_withheld:
        yield from writer.assignment(assignment)


def _listed(writer: Writer, page: dict[str, Any]) -> Iterator[bytes]:
    for place, solution in enumerate(page["solutions"]):
        if "costs" in page:
            yield _comment(f"cost {page['costs'][place]}, occurrences {page['occurrences'][place]}")
        yield writer.solution(solution)


def objective(result: Result) -> int | float | None:
    """What an `o` line reports: the objective, cost or colours of a solution."""
    figures = () if result.unsatisfied else (result.objective, result.cost, result.colors)
    return next((figure for figure in figures if figure is not None), None)


def _comment(text: str) -> bytes:
    return "".join(f"c {line}\n" for line in text.splitlines()).encode(errors="backslashreplace")
