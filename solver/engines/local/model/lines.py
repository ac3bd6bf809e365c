"""How the decisions lie: in lines, such as one nurse's days, and in groups across the lines.

Both come from the sums, so they are the same however the variables are named or indexed.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Flags, Int32s, Int64s
from solver.kernels.lists import Lists, starts_of
from solver.model.flat import Flat
from solver.problems import HARD
from solver.problems.domains import Domain
from solver.problems.nodes import NONE

MAX_SHORT = 8  # The variables of a sum that ties them into a line.
MAX_TRANSLATIONS = 10_000_000


class Lines(NamedTuple):
    order: Int32s  # The decisions, line after line.
    positions: Int32s  # By variable.
    firsts: Int32s  # By position: where its line starts and ends.
    ends: Int32s
    groups: Lists  # The decisions of each sum that reaches more than one line.
    groups_of: Lists
    domain_of: Int32s  # By variable.
    codes: Int32s  # By domain and index: a number for that value. Empty if only indices are known.
    indices: Int32s  # By domain and such a number, or NONE.

    @classmethod
    def of(cls, flat: Flat, is_decision: Flags, domains: Sequence[Domain]) -> Self:
        count, variables = flat.variables, flat.variable_of[flat.terms.items]
        places = np.flatnonzero(np.append(is_decision, False)[variables])
        pairs = np.sort(flat.terms.owners()[places].astype(np.int64) << 32 | variables[places])
        pairs = pairs[np.diff(pairs, prepend=NONE) != 0]
        sums, members = pairs >> 32, pairs & 0xFFFFFFFF
        lengths = np.bincount(sums, minlength=len(flat.weights))
        heads = _heads(sums, members, lengths, flat)
        order = np.flatnonzero(is_decision)[np.argsort(heads[is_decision], kind="stable")]
        positions = np.zeros(count, np.int32)
        positions[order] = np.arange(len(order))
        crossings = np.bincount(
            sums[1:], (np.diff(sums) == 0) & (np.diff(heads[members]) != 0), len(lengths)
        )
        is_kept = crossings[sums] > 0
        # The objective is a group only for those that are in no other.
        is_grouped = np.bincount(members[is_kept & (sums != flat.objective)], minlength=count) > 0
        groups = Lists(members[is_kept].astype(np.uint32), starts_of(lengths * (crossings > 0)))
        is_kept &= (sums != flat.objective) | ~is_grouped[members]
        return cls(
            order.astype(np.int32),
            positions,
            np.searchsorted(heads[order], heads[order], "left").astype(np.int32),
            np.searchsorted(heads[order], heads[order], "right").astype(np.int32),
            groups,
            Lists.grouped(
                members[is_kept].astype(np.uint32), sums[is_kept].astype(np.uint32), count
            ),
            *_translations(domains, count),
        )


def _heads(sums: Int64s, members: Int64s, lengths: Int64s, flat: Flat) -> Int64s:
    """The first variable of each one's line. A link joins two that are mostly side by side."""
    at = np.flatnonzero((np.diff(sums) == 0) & (lengths[sums[1:]] <= MAX_SHORT))
    links, link_of = np.unique(members[at] << 32 | members[at + 1], return_inverse=True)
    votes = np.bincount(link_of, 1 + (flat.weights[sums[at]] == HARD), len(links))
    links = links[np.lexsort((-links, votes))]
    lefts, rights = links >> 32, links & 0xFFFFFFFF
    heads = np.arange(flat.variables)
    after, before = heads.copy(), heads.copy()
    after[lefts], before[rights] = rights, lefts  # The last, with the most votes, stands.
    heads = np.where(after[before] == heads, before, heads)
    while (heads != heads[heads]).any():
        heads = heads[heads]
    return heads


def _translations(domains: Sequence[Domain], count: int) -> tuple[Int32s, Int32s, Int32s]:
    """So that two variables can exchange values, although their domains list different ones."""
    numbers: dict[int, int] = {}
    domain_of = np.array([numbers.setdefault(id(each), len(numbers)) for each in domains], np.int32)
    distinct = list({id(each): each for each in domains}.values())
    listed = [each if len(each) <= 1000 else () for each in distinct]
    known = {value: code for code, value in enumerate({x: 0 for each in listed for x in each})}
    if len(distinct) < 2 or len(distinct) * len(known) > MAX_TRANSLATIONS:
        return np.zeros(count, np.int32), np.zeros((0, 0), np.int32), np.zeros((0, 0), np.int32)
    codes = np.full((len(listed), max(map(len, listed))), NONE, np.int32)
    indices = np.full((len(listed), len(known)), NONE, np.int32)
    for number, domain in enumerate(listed):
        codes[number, : len(domain)] = found = [known[value] for value in domain]
        indices[number, found] = np.arange(len(domain))
    return domain_of, codes, indices
