"""What is known of a random whole number, and the chance that it lies between two limits.

A sum of independent terms has the sum of their means and variances, and is taken to be normal.
The chance of its least and of its greatest value is exact, which makes it exact for clauses.
"""

import math
from typing import Any

import numpy as np

from solver.kernels.jit import inline, subroutine

# Each field of a sum is the total of its terms' fields. `at_low` and `at_high` are log chances.
FIELDS = "mean", "variance", "low", "high", "at_low", "at_high"
MOMENTS = np.dtype([(name, "f8") for name in FIELDS])
Moments = tuple[float, float, float, float, float, float]

MIN_LOG = -30.0  # The log of a chance of 0, kept finite so that it can be taken out again.
MIN_VARIANCE = 0.005  # A decided sum that is 1 beyond a limit then has about the same log chance.
SQRT_2, LOG_SQRT_2_PI = math.sqrt(2), math.log(2 * math.pi) / 2


@inline
def log_of(chance: float) -> float:
    return max(math.log(chance), MIN_LOG) if chance > 0 else MIN_LOG


@inline
def read(record: Any) -> Moments:
    return record.mean, record.variance, record.low, record.high, record.at_low, record.at_high


@inline
def write(record: Any, moments: Moments) -> None:
    record.mean, record.variance, record.low, record.high, record.at_low, record.at_high = moments


@inline
def add(record: Any, moments: Moments, coefficient: float, sign: float) -> None:
    """Put a term times its coefficient into a sum, or with a sign of -1 take it out."""
    mean, variance, low, high, at_low, at_high = moments
    if coefficient < 0:
        low, high, at_low, at_high = high, low, at_high, at_low
    record.mean += sign * coefficient * mean
    record.variance += sign * coefficient * coefficient * variance
    record.low += sign * coefficient * low
    record.high += sign * coefficient * high
    record.at_low += sign * at_low
    record.at_high += sign * at_high


@inline
def of_condition(chance: float) -> Moments:
    return chance, chance * (1 - chance), 0.0, 1.0, log_of(1 - chance), log_of(chance)


@inline
def of_constant(value: float) -> Moments:
    return value, 0.0, value, value, 0.0, 0.0


@inline
def of_normal(mean: float, variance: float, low: float, high: float) -> Moments:
    deviation = math.sqrt(max(variance, MIN_VARIANCE))
    at_low = max(_log_normal_below((low + 0.5 - mean) / deviation), MIN_LOG)
    at_high = max(_log_normal_below((mean + 0.5 - high) / deviation), MIN_LOG)
    return mean, variance, low, high, at_low, at_high


@subroutine
def log_chance_within(moments: Moments, least: float, most: float) -> float:
    mean, variance, low, high, at_low, at_high = moments
    if least <= low and high <= most:
        return 0.0
    if most == low:
        return min(at_low, 0.0)
    if least == high:
        return min(at_high, 0.0)
    if least == low + 1 and high <= most:
        return log_of(-math.expm1(at_low))
    if most == high - 1 and least <= low:
        return log_of(-math.expm1(at_high))
    if most < low or high < least:
        return MIN_LOG * max(low - most, least - high)
    deviation = math.sqrt(max(variance, MIN_VARIANCE))
    below = -np.inf if least <= low else (least - 0.5 - mean) / deviation
    above = np.inf if high <= most else (most + 0.5 - mean) / deviation
    if below + above > 0:  # The lower tail keeps its precision, so the upper one is mirrored.
        below, above = -above, -below
    upper = _log_normal_below(above)
    if below == -np.inf:
        return upper
    return upper + log_of(-math.expm1(_log_normal_below(below) - upper))


@inline
def _log_normal_below(z: float) -> float:
    if z > 6:
        return 0.0
    if z > -30:
        return math.log(math.erfc(-z / SQRT_2) / 2)
    return -z * z / 2 - math.log(-z) - LOG_SQRT_2_PI


@inline
def of_choice(chance: float, then: Moments, otherwise: Moments) -> tuple[float, float]:
    gap = then[0] - otherwise[0]
    variance = chance * then[1] + (1 - chance) * otherwise[1] + chance * (1 - chance) * gap * gap
    return otherwise[0] + chance * gap, variance


@inline
def of_product(first: Moments, second: Moments) -> tuple[float, float]:
    variance = first[1] * second[1] + first[1] * second[0] ** 2 + second[1] * first[0] ** 2
    return first[0] * second[0], variance


@inline
def of_division(dividend: Moments, divisor: Moments, is_remainder: bool) -> tuple[float, float]:
    """Exact for numbers that are sure. Otherwise every remainder is taken to be as likely."""
    size, is_sure = max(divisor[0], 1.0), dividend[1] + divisor[1] < 0.1
    rest = np.rint(dividend[0]) % np.rint(size) if is_sure else (size - 1) / 2
    if is_remainder:
        return rest, 0.0 if is_sure else (size * size - 1) / 12
    return (dividend[0] - rest) / size, dividend[1] / (size * size)


@inline
def of_maximum(mean: float, variance: float, other: Moments) -> tuple[float, float]:
    """Clark's formulas (1961) for the greater of two independent normal numbers."""
    gap, spread = mean - other[0], math.sqrt(max(variance + other[1], 1e-12))
    z = gap / spread
    ahead, density = math.erfc(-z / SQRT_2) / 2, math.exp(-z * z / 2 - LOG_SQRT_2_PI)
    lead = gap * ahead + spread * density
    square = (gap * gap + variance) * ahead + other[1] * (1 - ahead) + gap * spread * density
    return other[0] + lead, max(square - lead * lead, 0.0)
