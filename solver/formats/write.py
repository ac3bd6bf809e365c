"""Problems as clean files, and answers as the competitions print them. Both come in chunks."""

from collections.abc import Iterable, Iterator

from solver.formats.registry import WRITERS
from solver.problems import KINDS, Kind, Problem
from solver.problems.result import Result


def dimacs(problem: Problem) -> Iterator[bytes]:
    """A file that reads back as the same problem. Constraints, having no DIMACS, are JSON."""
    return WRITERS[problem.kind].problem(problem)


def media_type(kind: Kind) -> str:
    return WRITERS[kind].media_type


def answer(kind: Kind, result: Result, warnings: Iterable[str] = ()) -> Iterator[bytes]:
    """The `c`, `o`, `s` and `v` lines. Under `s UNKNOWN`, any `v` is the best assignment seen."""
    is_withheld = result.unsatisfied and WRITERS[kind].only_solutions
    for warning in warnings:
        yield _comment(f"warning: {warning}")
    run = f"engine {result.engine}, seed {result.seed}, sweeps {result.sweeps}"
    yield _comment(f"{run}, seconds {result.seconds:.3f}, stop {result.stop or 'not yet'}")
    if result.unsatisfied:
        where = "is only in the JSON" if is_withheld else "follows"
        yield _comment(f"unsatisfied {result.unsatisfied} in the best assignment, which {where}")
    if (cost := objective(result)) is not None:
        yield b"o %d\n" % cost
    yield b"s OPTIMUM FOUND\n" if result.status == "OPTIMUM" else f"s {result.status}\n".encode()
    if (assignment := getattr(result, KINDS[kind].answer_field)) is not None and not is_withheld:
        yield from WRITERS[kind].assignment(assignment)


def objective(result: Result) -> int | None:
    """What an `o` line reports: the cost or the colours of an assignment that breaks no rule."""
    if result.unsatisfied:
        return None
    return result.colors if result.cost is None else result.cost


def _comment(text: str) -> bytes:
    return "".join(f"c {line}\n" for line in text.splitlines()).encode(errors="backslashreplace")
