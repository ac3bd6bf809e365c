"""From checked tokens to the arrays of sums."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int32s, Int64s
from solver.formats.opb import tokens as kind
from solver.formats.opb.grammar import PAST_LIMIT, refuse
from solver.formats.opb.tokens import Overflow, Tokens
from solver.problems import HARD
from solver.problems.nodes import MAX_NUMBER
from solver.problems.sums import NO_MAX, NO_MIN

TOO_LARGE = f"ends a sum that could pass {PAST_LIMIT}"


class Products(dict[tuple[int, ...], int]):
    """Numbers each distinct product of literals from 1."""

    def __missing__(self, literals: tuple[int, ...]) -> int:
        self[literals] = number = len(self) + 1
        return number


class Terms(NamedTuple):
    lengths: Int64s  # Of each sum.
    columns: Int32s  # A variable's number from 1, or minus a product's.
    coefficients: Int64s
    constants: Int64s  # Of each sum. They come from writing `~x` as `1 - x`.


class Rows(NamedTuple):
    lengths: Int64s
    columns: Int32s
    coefficients: Int64s
    mins: Int64s
    maxes: Int64s
    weights: Int64s


def read_rows(tokens: Tokens, products: Products) -> Rows:
    is_limit = tokens.kinds == kind.LIMIT
    lengths, columns, coefficients, constants = read_terms(tokens, kind.LIMIT, products)
    relations = tokens.values[tokens.kinds == kind.RELATION]
    limits = tokens.values[is_limit] - constants
    limits += (relations == kind.ABOVE).astype(np.int64) - (relations == kind.BELOW)
    refuse(tokens.pick(is_limit), np.abs(limits) > MAX_NUMBER, TOO_LARGE, Overflow)
    mins = np.where(np.isin(relations, (kind.AT_MOST, kind.BELOW)), NO_MIN, limits)
    maxes = np.where(np.isin(relations, (kind.AT_LEAST, kind.ABOVE)), NO_MAX, limits)
    weights, soft = np.full(len(limits), HARD), np.flatnonzero(tokens.kinds == kind.WEIGHT)
    weights[np.searchsorted(np.flatnonzero(is_limit), soft)] = tokens.values[soft]
    return Rows(lengths, columns, coefficients, mins, maxes, weights)


def read_terms(tokens: Tokens, last_kind: int, products: Products) -> Terms:
    """The terms of each sum, which ends at a token of `last_kind`."""
    starts = np.flatnonzero(tokens.kinds == kind.NUMBER)
    ends = np.flatnonzero(tokens.kinds == last_kind)
    sum_of = np.searchsorted(ends, starts)
    coefficients, literals = tokens.values[starts], tokens.values[starts + 1]
    # Rounding here is far smaller than the room that the limit leaves in 64 bits.
    magnitudes = np.bincount(sum_of, np.abs(coefficients), len(ends))
    refuse(tokens.pick(ends), magnitudes > MAX_NUMBER, TOO_LARGE, Overflow)

    is_product = tokens.kinds[starts + 2] == kind.LITERAL
    columns = np.abs(literals).astype(np.int32)
    if is_product.any():
        columns[is_product] = -_number_products(tokens, starts[is_product] + 1, products)
    is_negated = (literals < 0) & ~is_product
    constants = np.zeros(len(ends), np.int64)
    np.add.at(constants, sum_of[is_negated], coefficients[is_negated])
    coefficients[is_negated] *= -1
    return Terms(np.bincount(sum_of, minlength=len(ends)), columns, coefficients, constants)


def _number_products(tokens: Tokens, firsts: Int64s, products: Products) -> Int64s:
    others = np.flatnonzero(tokens.kinds != kind.LITERAL)
    spans = zip(firsts.tolist(), others[np.searchsorted(others, firsts)].tolist(), strict=True)
    values = tokens.values.tolist()
    return np.array([products[tuple(values[start:end])] for start, end in spans])
