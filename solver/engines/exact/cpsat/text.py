"""The pieces of a `CpModelProto` in text form."""

from collections.abc import Sequence

from solver.model.flat import Flat


def integer(low: int, high: int) -> str:
    return f"variables{{domain:[{low},{high}]}}"


def booleans(many: int) -> str:
    return integer(0, 1) * many


def literal(flat: Flat, each: int) -> int:
    """Of a sum that is a column of 0 or 1, or 1 less such a column."""
    (column,), (sign,) = flat.terms_of(each)
    return column if sign > 0 else ~column


def expression(field: str, columns: list[int], coefficients: list[int], offset: int) -> str:
    return f"{field}{{vars:{columns} coeffs:{coefficients} offset:{offset}}}"


def any_of(literals: list[int]) -> str:
    return constraint("bool_or", f"literals:{literals}")


def linear(
    columns: list[int], coefficients: list[int], limits: list[int], only_if: Sequence[int] = ()
) -> str:
    return constraint("linear", f"vars:{columns} coeffs:{coefficients} domain:{limits}", only_if)


def constraint(kind: str, body: str, only_if: Sequence[int] = ()) -> str:
    condition = f"enforcement_literal:{list(only_if)} " if only_if else ""
    return f"constraints{{{condition}{kind}{{{body}}}}}"
