"""What can stand before a constraint: a label such as `@cover`, and literals with an arrow."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int64s
from solver.formats.opb.grammar import before, refuse
from solver.formats.opb.rows import TOO_LARGE, Rows
from solver.formats.opb.tokens import ARROW, END, LABEL, LITERAL, RELATION, WEIGHT, Overflow, Tokens
from solver.problems.nodes import MAX_NUMBER
from solver.problems.sums import NO_MAX, NO_MIN


class Prefixes(NamedTuple):
    """Tokens, each with the row of its constraint."""

    tokens: Tokens
    rows: Int64s

    def of_kind(self, kind: int) -> "Prefixes":
        which = self.tokens.kinds == kind
        return Prefixes(self.tokens.pick(which), self.rows[which])


def split_prefixes(tokens: Tokens) -> tuple[Prefixes | None, Tokens]:
    is_label, is_arrow = tokens.kinds == LABEL, tokens.kinds == ARROW
    if not (is_label.any() or is_arrow.any()):
        return None, tokens
    end, is_relation = _next(tokens.kinds == END), tokens.kinds == RELATION
    is_first = np.isin(before(tokens), (END, WEIGHT))
    refuse(tokens, is_label & ~is_first, "is a label, which must come first. Is a `;` missing?")
    refuse(
        tokens, (is_label | is_arrow) & (_next(is_relation) > end), "needs a constraint after it."
    )
    refuse(tokens, is_arrow & (before(tokens) != LITERAL), "needs a variable before it.")
    is_condition = (_next(is_arrow) < end) & ~np.isin(tokens.kinds, (LABEL, WEIGHT))
    is_condition &= _next(np.roll(is_arrow, -1)) < end
    refuse(tokens, is_condition & (tokens.kinds != LITERAL), "cannot stand before an arrow.")
    has_several = is_arrow & (tokens.values < 0) & np.roll(is_condition, 2)
    refuse(tokens, has_several, "takes one variable. Write a constraint for each.")
    is_prefix = is_label | is_arrow | is_condition
    return Prefixes(tokens.pick(is_prefix), is_relation.cumsum()[is_prefix]), tokens.pick(
        ~is_prefix
    )


def _next(is_marked: NDArray[np.bool_]) -> Int64s:
    """For each token, the position of the first marked one from there on."""
    positions = np.where(is_marked, np.arange(len(is_marked)), len(is_marked))
    return np.minimum.accumulate(positions[::-1])[::-1]


def with_conditions(rows: Rows, prefixes: Prefixes) -> Rows:
    """Give each literal before an arrow a term that makes its row hold if the literal is false."""
    arrows, conditions = prefixes.of_kind(ARROW), prefixes.of_kind(LITERAL)
    is_equation = rows.mins[arrows.rows] == rows.maxes[arrows.rows]
    refuse(
        arrows.tokens, is_equation, "cannot take `=`. Write one constraint with >=, one with <=."
    )

    # `x <== C` is `~x ==> not C`.
    is_reversed = np.isin(np.arange(len(rows.mins)), arrows.rows[arrows.tokens.values < 0])
    literals = conditions.tokens.values * np.where(is_reversed[conditions.rows], -1, 1)
    signs = np.where((rows.mins != NO_MIN) != is_reversed, 1, -1)  # 1 for a lower limit.
    limits = np.where(rows.mins != NO_MIN, rows.mins, rows.maxes) + signs * is_reversed

    row_of = np.repeat(np.arange(len(limits)), rows.lengths)
    worst = np.zeros_like(limits)
    np.add.at(worst, row_of, np.minimum(rows.coefficients * signs[row_of], 0))
    slacks = signs * np.maximum(signs * limits - worst, 0)
    counts = np.bincount(conditions.rows, minlength=len(limits))
    sizes = np.bincount(row_of, np.abs(rows.coefficients), len(limits)) + 1.0 * counts * abs(slacks)
    refuse(arrows.tokens, sizes[arrows.rows] > MAX_NUMBER, TOO_LARGE, Overflow)

    # The term is `slack * ~literal`.
    slack, ends = slacks[conditions.rows], rows.lengths.cumsum()[conditions.rows]
    np.subtract.at(limits, conditions.rows, slack * (literals > 0))
    is_plain = counts == 0
    return Rows(
        rows.lengths + counts,
        np.insert(rows.columns, ends, np.abs(literals)),
        np.insert(rows.coefficients, ends, -slack * np.sign(literals)),
        np.where(is_plain, rows.mins, np.where(signs > 0, limits, NO_MIN)),
        np.where(is_plain, rows.maxes, np.where(signs > 0, NO_MAX, limits)),
        rows.weights,
    )
