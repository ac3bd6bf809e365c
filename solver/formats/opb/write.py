"""Pseudo-Boolean problems as clean OPB or WBO, and their values as the competition prints them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from solver.problems import HARD, Csp
from solver.problems.constraints import Objective
from solver.problems.expressions import Call, Expression, Sum, Variable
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
    sums, names = problem.constraints, problem.names
    assert isinstance(sums, Sums)
    yield f"* #variable= {problem.variables} #constraint= {len(sums.weights)}\n"
    if problem.objective:
        yield _objective(problem.objective, names)
    if sums.max_cost is not None:
        yield f"soft: {sums.max_cost + 1} ;\n"
    elif (sums.weights != HARD).any():
        yield "soft: ;\n"
    products = range(len(names), len(names) + sums.products.clauses)
    spellings = [*names, *(_spelt(sums.column(column), names) for column in products)]
    for row in range(len(sums.weights)):
        span = slice(*sums.starts[row : row + 2])
        pairs = zip(sums.coefficients[span].tolist(), sums.columns[span].tolist(), strict=True)
        terms = "".join(f"{coefficient:+} {spellings[column]} " for coefficient, column in pairs)
        least, most, weight = sums.mins[row], sums.maxes[row], sums.weights[row]
        limit = f"<= {most}" if least == NO_MIN else f"{'>' * int(most == NO_MAX)}= {least}"
        yield f"{'' if weight == HARD else f'[{weight}] '}{terms}{limit} ;\n"


def _objective(objective: Objective, names: Sequence[str]) -> str:
    total = objective.expression
    if not isinstance(total, Sum):
        assert isinstance(total, int)
        total = Sum((), (), total)
    pairs = zip(total.coefficients, total.terms, strict=True)
    terms = [f"{coefficient:+} {_spelt(term, names)}" for coefficient, term in pairs]
    if constant := total.constant:
        # The competition's grammar has no constants, but x + ~x is 1.
        name = next((names[each.index] for each in total.terms if isinstance(each, Variable)), "")
        terms.append(f"{constant:+} {name} {constant:+} ~{name}" if name else f"{constant:+}")
    return " ".join(["max:" if objective.maximize else "min:", *terms, ";\n"])


def _spelt(term: Expression, names: Sequence[str]) -> str:
    if isinstance(term, Variable):
        return names[term.index]
    assert isinstance(term, Call)
    factors = " ".join(_spelt(each, names) for each in term.operands)
    return f"~{factors}" if term.operator == "not" else factors
