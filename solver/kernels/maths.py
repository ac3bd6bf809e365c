"""Functions of vectors. They never call libm. `log` and `tanh` are good to about the last bit."""

import math
from typing import Any

import numpy as np

from solver.kernels.jit import inline
from solver.kernels.primitives import Call, primitive
from solver.kernels.vectors import Vector, where

MANTISSA_BITS = 23
EXPONENT_BIAS = 127
ROOT_HALF_BITS = int(np.float32(math.sqrt(0.5)).view(np.int32))
# Adding this rounds a float32 to an integer, and leaves that integer in its lowest bits.
ROUNDER = 1.5 * 2**MANTISSA_BITS
LN_2 = math.log(2)
TANH_IS_ONE = 10.0  # From here on, in float32.
WIDEST_EXPONENT = 40.0


@inline
def minimum(a: Vector, b: Vector) -> Vector:
    return where(a < b, a, b)


@inline
def maximum(a: Vector, b: Vector) -> Vector:
    return where(a > b, a, b)


@inline
def log(x: Vector) -> Vector:
    """The natural logarithm of a positive, normal number."""
    mantissa = _mantissa(x)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    s2 = s * s
    # log(mantissa) = 2 atanh(s), whose series is short because abs(s) < 0.172.
    return _exponent(x) * LN_2 + s * ((2.0 + s2 * (2 / 3)) + (s2 * s2) * (2 / 5 + s2 * (2 / 7)))


@inline
def exp(x: Vector) -> Vector:
    """e^x to five digits. x is clipped to ±WIDEST_EXPONENT."""
    x = where(x > -WIDEST_EXPONENT, x, -WIDEST_EXPONENT)
    x = where(x < WIDEST_EXPONENT, x, WIDEST_EXPONENT)
    rounded = x * (1 / LN_2) + ROUNDER
    r = x - (rounded - ROUNDER) * LN_2
    r2 = r * r
    series = (1.0 + r) + r2 * ((1 / 2 + r * (1 / 6)) + r2 * (1 / 24 + r * (1 / 120)))
    return _two_to_the(rounded) * series


@inline
def tanh(x: Vector) -> Vector:
    """(e^2x - 1)/(e^2x + 1), with e^2x = 2^n e^2r, and e^2r as a [3/3] Padé fraction."""
    x = where(x > -TANH_IS_ONE, x, -TANH_IS_ONE)
    x = where(x < TANH_IS_ONE, x, TANH_IS_ONE)
    rounded = x * (2 / LN_2) + ROUNDER
    r = x - (rounded - ROUNDER) * (LN_2 / 2)
    r2 = r * r
    even, odd = 15.0 + 6.0 * r2, r * (15.0 + r2)  # e^2r = (even + odd)/(even - odd)
    scale = _two_to_the(rounded)
    above, below = scale + 1.0, scale - 1.0
    return (below * even + above * odd) / (above * even + below * odd)


def _whole_octaves(call: Call) -> Any:
    """The n for which x/2^n is between √½ and √2."""
    builder, ints = call.builder, call.ints
    above_root_half = builder.sub(builder.bitcast(call.vector(0), ints), ints(ROOT_HALF_BITS))
    return builder.ashr(above_root_half, ints(MANTISSA_BITS))


@primitive()
def _exponent(call: Call) -> Any:
    return call.builder.sitofp(_whole_octaves(call), call.type)


@primitive()
def _mantissa(call: Call) -> Any:
    builder, ints = call.builder, call.ints
    exponent = builder.shl(_whole_octaves(call), ints(MANTISSA_BITS))
    return builder.bitcast(builder.sub(builder.bitcast(call.vector(0), ints), exponent), call.type)


@primitive()
def _two_to_the(call: Call) -> Any:
    """2^n, from n + ROUNDER."""
    builder, ints = call.builder, call.ints
    biased = builder.add(builder.bitcast(call.vector(0), ints), ints(EXPONENT_BIAS))
    return builder.bitcast(builder.shl(biased, ints(MANTISSA_BITS)), call.type)
