"""What every reader returns, and the forms of its complaints."""

import re
from typing import NamedTuple, Self, get_args

import numpy as np

from solver.errors import InputError, TooLarge, excerpt
from solver.limits import MAX_VARIABLES, Limits
from solver.problems import Formula, Kind, Problem, WeightedFormula


class Doubt(str):
    """A warning about input that has two readings with different answers.

    A reader takes the likelier reading, and puts this among its warnings. The input is then
    refused, unless the request is `lenient`. `choice` ends the sentence "Set `lenient` to ...".
    """

    refusal: InputError

    def __new__(
        cls,
        cause: str,
        choice: str,
        line: int | None = None,
        *,
        pointer: str | None = None,
        column: int | None = None,
    ) -> Self:
        cause = on_line(line, cause)
        doubt = super().__new__(cls, f"{cause} With `lenient`, innsat chose to {choice}.")
        advice = f"Correct the input, or set `lenient` to {choice}."
        doubt.refusal = InputError(f"{cause} {advice}", line, pointer=pointer, column=column)
        return doubt


class Reading(NamedTuple):
    """A problem, with a warning for each liberty that was taken in reading it."""

    problem: Problem
    warnings: tuple[str, ...] = ()

    def as_asked(self, kind: Kind | None, strict: bool, lenient: bool = False) -> Self:
        """Apply a request's `kind`, `strict` and `lenient`."""
        check_kind(kind)
        problem = self.problem
        if kind == "wcnf" and isinstance(problem, Formula):
            problem = WeightedFormula(problem, np.ones(problem.clauses, np.int64))
        if kind not in (None, problem.kind):
            found = "an ising" if problem.kind == "ising" else f"a {problem.kind}"
            raise InputError(f"`kind` is {kind}, but this is {found}. Leave `kind` out.")
        for warning in self.warnings:
            if isinstance(warning, Doubt) and not lenient:
                raise warning.refusal
        if strict and self.warnings:
            said = " ".join(self.warnings)
            line = re.match(r"Line (\d+):", said)
            advice = "With `strict`, any warning is an error. Correct the input, or turn it off."
            raise InputError(f"{said} {advice}", int(line[1]) if line else None)
        # As plain text, a doubt that has been let through is not raised again.
        return type(self)(problem, tuple(map(str, self.warnings)))


def check_kind(kind: object) -> None:
    if kind is not None and kind not in get_args(Kind):
        raise InputError(f"`kind` cannot be {excerpt(kind)}. Choose: {', '.join(get_args(Kind))}.")


def on_line(line: int | None, message: str) -> str:
    return f"Line {line}: {message}" if line else message


def refusal(line: int, message: str) -> InputError:
    return InputError(on_line(line, message), line)


def past_limit(fault: str, limits: Limits, name: str, line: int | None = None) -> TooLarge:
    most, unit = getattr(limits, name), name.rpartition("_")[2]
    advice = f"Send a smaller problem, or raise INNSAT_{name.upper()}."
    return TooLarge(on_line(line, f"{fault}: the limit is {most:,} {unit}. {advice}"), line)


def too_high(fault: str, variable: int, limits: Limits, line: int | None = None) -> TooLarge:
    """Advises to raise the limit only where that could help."""
    if variable <= MAX_VARIABLES:
        return past_limit(fault, limits, "max_variables", line)
    advice = "Check the number, or send a smaller problem: INNSAT_MAX_VARIABLES cannot go so high."
    limit = f"the limit is {limits.max_variables:,} variables"
    return TooLarge(on_line(line, f"{fault}: {limit}. {advice}"), line)


def counted(count: int, noun: str) -> str:
    plural = "vertices" if noun == "vertex" else f"{noun}s"
    return f"{count} {noun if count == 1 else plural}"
