"""Write the numbers of a proof as text."""

import numpy as np

from solver.arrays import Number, UInt8s
from solver.kernels.jit import inline

WIDEST = 21  # A sign, 19 digits and a blank.
NEWLINE, SPACE, MINUS, ZERO, DELETE = b"\n -0d"


@inline
def put_number(text: UInt8s, at: Number, number: Number) -> Number:
    """Write a number and a blank. Like the others here, it returns the next place to write."""
    text[at] = MINUS
    at += number < 0
    rest, ten = np.uint64(abs(number)), np.uint64(10)
    end, power = at + 1, ten
    while rest >= power:
        end, power = end + 1, power * ten
    for place in range(end - 1, at - 1, -1):
        text[np.uint64(place)] = np.uint64(ZERO) + rest % ten
        rest //= ten
    text[end] = SPACE
    return end + 1


@inline
def put_deletion_mark(text: UInt8s, at: int) -> int:
    text[at], text[at + 1] = DELETE, SPACE
    return at + 2


@inline
def end_line(text: UInt8s, at: int) -> int:
    text[at], text[at + 1] = ZERO, NEWLINE
    return at + 2
