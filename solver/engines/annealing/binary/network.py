"""A formula wired for the sweep, so that every p_mi is the product of just two numbers.

The sweep keeps a table q of chances of being false. Its rows are the literals, then a row of
ones, then the links. An occurrence of a literal in a clause is a pair of rows, q[a]·q[b] = p_mi.

In a clause of three, the pair is the other two literals; a shorter clause is padded with the
row of ones. In a longer clause, it is the product over the literals that the sweep has passed and
the product over those still ahead. A link is a row that holds such a product. Before a sweep it is
filled with the product ahead of its literal. Once that literal is updated, it is reused to carry
the product behind to the next one. So time and memory are linear in a clause's length, and no
division lets rounding errors build up.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Float32s, Int64s, Records, UInt32s
from solver.kernels.jit import kernel
from solver.kernels.lists import Lists, nth, starts_of
from solver.kernels.vectors import WIDTH
from solver.layouts.clauses import Clauses
from solver.problems.score import Score

SHORT = 3  # Clauses up to this long need no links.
LOOKAHEAD = 64  # How many pairs ahead the sweep asks for memory. The pairs are padded to allow it.
PAIR = np.dtype([("a", np.uint32), ("b", np.uint32)])
TRIPLE = np.dtype([("a", np.uint32), ("b", np.uint32), ("c", np.uint32)])


class Wires(NamedTuple):
    """For each literal's row, the list of its occurrences, at `span(starts, row)`."""

    pairs: Records
    starts: UInt32s
    carries: UInt32s  # From `carries[l]` on, a pair's b is the link that l carries into.
    weights: Int64s  # In MaxSAT, the exact weight of each pair's clause, or HARD.
    strengths: Float32s  # In MaxSAT, the w that multiplies each pair's term.


class Network(NamedTuple):
    """Neuron n is the n-th to be updated, and has the rows 2n (plain) and 2n + 1 (negated)."""

    neurons: UInt32s  # The neuron of each variable.
    groups: UInt32s  # Neurons `groups[g]:groups[g + 1]` share no clause, and are WIDTH at most.
    wires: Wires
    links: Records  # The two rows whose product fills each link.
    triples: Records  # The rows whose product is each H_m after a sweep. Empty clauses come last.
    weighted: bool
    weights: Int64s  # As in Wires, for each triple.
    strengths: Float32s
    floor: Score  # What the empty clauses add to every assignment's score.

    @property
    def rows(self) -> int:
        return 2 * len(self.neurons) + 1 + len(self.links)

    def melting_point(self) -> float:
        """A temperature at which no neuron is far from 0, unless an infinite term holds it."""
        loads = np.diff(self.wires.starts).astype(np.float64)
        if len(self.wires.strengths):
            loads = np.add.reduceat(self.wires.strengths, self.wires.starts[:-1][loads > 0])
        return 2 * float(loads.max(initial=0))


def wire(clauses: Clauses, owners: UInt32s | None = None, *, grouped: bool = True) -> Network:
    """Wire plain clauses. `owners`, if given, is filled with the clause of each pair.

    Without `grouped` there are no groups, which spares short clauses a sort.
    """
    counts = np.bincount(clauses.literals, minlength=2 * clauses.variables).reshape(-1, 2)
    order = _sweep_order(counts)
    neurons = np.empty(clauses.variables, np.uint32)
    neurons[order] = np.arange(clauses.variables)
    starts = starts_of(counts[order])

    lengths = np.diff(clauses.starts)
    row_of_literal = np.column_stack([neurons << 1, neurons << 1 | 1]).ravel()
    rows = Lists(row_of_literal[clauses.literals], clauses.starts)
    if grouped or (lengths > SHORT).any():
        rows = _each_sorted(rows)
    groups = np.zeros(clauses.variables + 1, np.uint32)
    groups = groups[: _group(rows, np.zeros_like(neurons), groups) + 1 if grouped else 1]

    no_weights, no_strengths = np.empty(0, np.int64), np.empty(0, np.float32)
    pairs = np.zeros(len(rows.items) + LOOKAHEAD, PAIR)
    wires = Wires(pairs, starts, starts[1:].copy(), no_weights, no_strengths)
    links = np.empty((lengths[lengths > SHORT] - SHORT).sum(), PAIR)
    triples = np.full(3 * (len(lengths) + clauses.empty), len(starts) - 1, np.uint32).view(TRIPLE)
    owners = np.empty(0, np.uint32) if owners is None else owners
    _connect(rows, wires, starts[:-1].copy(), links, triples, owners)
    return Network(
        neurons,
        groups,
        wires,
        links,
        triples,
        False,
        no_weights,
        no_strengths,
        Score(clauses.empty, 0),
    )


def _sweep_order(counts: Int64s) -> Int64s:
    """Variables with as many occurrences go together, so the CPU predicts where each loop ends."""
    plain, negated = np.minimum(counts, 255).astype(np.uint16).T
    return np.argsort(plain << 8 | negated, kind="stable")


def _each_sorted(lists: Lists) -> Lists:
    keys = np.repeat(np.arange(len(lists.starts) - 1, dtype=np.uint64) << 32, lists.lengths)
    keys |= lists.items
    keys.sort()
    return Lists(keys.astype(np.uint32), lists.starts)


@kernel
def _group(rows: Lists, earliest: UInt32s, groups: UInt32s) -> int:
    """Cut the sweep into groups of neurons that share no clause. Returns how many."""
    for m in range(len(rows.starts) - 1):
        clause = nth(rows, m)
        for at in range(1, len(clause)):
            neuron, before = clause[at] >> 1, clause[at - 1] >> 1
            earliest[neuron] = max(earliest[neuron], before + 1)
    count = 0
    for neuron in range(len(earliest)):
        if groups[count] < max(earliest[neuron], neuron + 1 - WIDTH):
            count += 1
            groups[count] = neuron
    if len(earliest):
        count += 1
        groups[count] = len(earliest)
    return count


@kernel
def _connect(
    rows: Lists,
    wires: Wires,
    fronts: UInt32s,
    links: Records,
    triples: Records,
    owners: UInt32s,
) -> None:
    """Fill each literal's pairs: those that carry from the back, and the others from the front."""
    ones = np.uint32(len(fronts))
    linked = 0
    for m in range(len(rows.starts) - 1):
        clause = nth(rows, m)
        length = len(clause)
        second = clause[1] if length > 2 else ones
        before_last = clause[length - 2] if length > 2 else ones
        last = clause[length - 1] if length > 1 else ones

        ahead = last
        for place in range(length - 2, 1, -1):
            links[linked]["a"], links[linked]["b"] = clause[place], ahead
            linked += 1
            ahead = np.uint32(ones + linked)

        behind = clause[0]
        for place, row in enumerate(clause):
            if 0 < place < length - 2:
                wires.carries[row] -= 1
                at = wires.carries[row]
                a, b = behind, np.uint32(ahead + 1 - place)
                behind = b
            else:
                at = fronts[row]
                fronts[row] += 1
                if place == 0:
                    a, b = second, ahead
                else:
                    a, b = behind, before_last if place == length - 1 else last
            wires.pairs[at]["a"], wires.pairs[at]["b"] = a, b
            if len(owners):
                owners[at] = m
        triples[m]["a"], triples[m]["b"], triples[m]["c"] = behind, before_last, last
