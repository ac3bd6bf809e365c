"""Linear forms over the columns of a flat model, and literals, which are the simplest of them."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

# Column c as a condition is the literal c, and its negation is ~c.
Literal: TypeAlias = int
TRUE: Literal = 2**31
FALSE: Literal = ~TRUE


class Form(NamedTuple):
    """`constant`, plus each column times its coefficient, none of which is 0."""

    terms: dict[int, int]
    constant: int = 0

    def times(self, factor: int, plus: int = 0) -> "Form":
        terms = {column: factor * each for column, each in self.terms.items()} if factor else {}
        return Form(terms, factor * self.constant + plus)


class Row(NamedTuple):
    """`min <= form <= max`, where None is no limit."""

    form: Form
    min: int | None
    max: int | None


def as_form(literal: Literal) -> Form:
    if literal in (TRUE, FALSE):
        return Form({}, int(literal == TRUE))
    return Form({literal: 1}) if literal >= 0 else Form({~literal: -1}, 1)


def combine(forms: Iterable[Form], factors: Iterable[int], constant: int = 0) -> Form:
    terms: dict[int, int] = {}
    for form, factor in zip(forms, factors, strict=True):
        constant += factor * form.constant
        for column, coefficient in form.terms.items():
            terms[column] = terms.get(column, 0) + factor * coefficient
    return Form(_without_zeros(terms), constant)


def count(literals: Iterable[Literal]) -> Form:
    """How many of some literals are true."""
    terms: dict[int, int] = {}
    constant = 0
    for literal in literals:
        if literal in (TRUE, FALSE):
            constant += literal == TRUE
        elif literal >= 0:
            terms[literal] = terms.get(literal, 0) + 1
        else:
            terms[~literal] = terms.get(~literal, 0) - 1
            constant += 1
    return Form(_without_zeros(terms), constant)


def clause(literals: Iterable[Literal]) -> Row:
    return Row(count(set(literals)), 1, None)


def _without_zeros(terms: dict[int, int]) -> dict[int, int]:
    return terms if all(terms.values()) else {key: each for key, each in terms.items() if each}
