"""Pseudo-Boolean problems as clean OPB or WBO, and their values as the competition prints them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from solver.problems import HARD, Csp
from solver.problems.sums import NO_MAX, NO_MIN, Sums

LINES_AT_ONCE = 1000
VALUES_PER_LINE = 10


def write_opb(problem: Csp) -> Iterator[bytes]:
    return _in_chunks(_lines(problem))


def write_values(values: Mapping[str, object]) -> Iterator[bytes]:
    literals = [name if value else f"-{name}" for name, value in values.items()]
    firsts = range(0, len(literals), VALUES_PER_LINE)
    return _in_chunks(f"v {' '.join(literals[i : i + VALUES_PER_LINE])}\n" for i in firsts)


def _in_chunks(lines: Iterator[str]) -> Iterator[bytes]:
    while chunk := "".join(islice(lines, LINES_AT_ONCE)):
        yield chunk.encode()


def _lines(problem: Csp) -> Iterator[str]:
    sums, names, labels = problem.source, problem.names, problem.members.names
    assert isinstance(sums, Sums)
    factors = (("~" * (x < 0) + names[abs(x) - 1] for x in each) for each in sums.products)
    spellings = [*names, *map(" ".join, factors)]

    def terms(start: int, end: int | None = None) -> str:
        pairs = zip(*(each[start:end].tolist() for each in sums[1:3]), strict=True)
        return "".join(f"{coefficient:+} {spellings[column]} " for column, coefficient in pairs)

    yield f"* #variable= {problem.variables} #constraint= {len(sums.weights)}\n"
    if sums.sign:
        sense = "min" if sums.sign > 0 else "max"
        yield f"{sense}: {terms(sums.starts[-1])}{_constant(sums, names)};\n"
    if sums.max_cost is not None:
        yield f"soft: {sums.max_cost + 1} ;\n"
    elif (sums.weights != HARD).any():
        yield "soft: ;\n"
    for row in range(len(sums.weights)):
        least, most, weight = sums.mins[row], sums.maxes[row], sums.weights[row]
        limit = f"<= {most}" if least == NO_MIN else f"{'>' * int(most == NO_MAX)}= {least}"
        prefix = f"@{labels.get(row)} " * (row in labels) + f"[{weight}] " * int(weight != HARD)
        yield f"{prefix}{terms(*sums.starts[row : row + 2])}{limit} ;\n"


def _constant(sums: Sums, names: Sequence[str]) -> str:
    """The competition's grammar has no constants, but x + ~x is 1."""
    if not (constant := sums.constant):
        return ""
    return f"{constant:+} {names[0]} {constant:+} ~{names[0]} " if names else f"{constant:+} "
