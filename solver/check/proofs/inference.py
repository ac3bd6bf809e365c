"""Check that each step's clause may be added, by reverse unit propagation (RUP) or as a RAT.

RUP: with the clause's literals false, each hint in turn has one literal left, which must then be
true, until a hint has none. That conflict shows that the live clauses imply the new one.

RAT: the clause's first literal is its pivot. For each live clause with the negated pivot, a
candidate, RUP must succeed once the candidate's other literals are false too. A negative hint names
a candidate, and the hints after it are its own. Such a clause keeps a formula satisfiable.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int32s, Int64s, Number, Records, UInt8s, UInt32s
from solver.check.proofs import faults
from solver.check.proofs.live import ABSENT, ROWS, LiveClauses, add, encode, find, remove, span
from solver.check.proofs.steps import DELETION
from solver.kernels.jit import inline, kernel

REFUTED = -1  # In place of a fault: the empty clause has been added.


class Scratch(NamedTuple):
    false: UInt8s  # By literal. It is all zero between steps.
    trail: UInt32s  # The literals that are false, in the order in which they became so.
    occurrences: Int32s  # How often each literal stands in the live clauses.
    named: Int64s  # By row: the last step that named it as a candidate, counted from 1.


@kernel
def check_steps(
    table: Records, numbers: Int64s, steps_before: int, live: LiveClauses, scratch: Scratch
) -> tuple[int, int, int]:
    """Apply steps up to the first fault. Returns it, its step, and the other clause at fault."""
    for i in range(len(table)):
        step = table[i]
        if step["id"] == DELETION:
            for at in range(step["hints"], step["end"]):
                row = remove(live, numbers[at])
                if row != ABSENT:  # To delete what is not there does no harm.
                    for place in span(live, row):
                        scratch.occurrences[live.literals[place]] -= 1
            continue
        if find(live, step["id"]) != ABSENT:
            return faults.ID_IN_USE, i, 0
        fault, other, depth = _justify(step, numbers, steps_before + i + 1, live, scratch)
        if fault:
            return fault, i, other
        if step["literals"] == step["hints"]:
            return REFUTED, i, 0
        for place in range(depth):
            scratch.false[scratch.trail[place]] = 0
        for place in span(live, add(live, step, numbers)):
            scratch.occurrences[live.literals[place]] += 1
    return faults.NONE, 0, 0


@inline
def _justify(
    step: Number, numbers: Int64s, stamp: int, live: LiveClauses, scratch: Scratch
) -> tuple[int, int, int]:
    """Returns a fault, the other clause at fault, and the length of the trail."""
    depth = 0
    for at in range(step["literals"], step["hints"]):
        literal = encode(numbers[at])
        if scratch.false[literal ^ 1]:  # A tautology needs no hints.
            return faults.NONE, 0, depth
        depth = _falsify(scratch, literal, depth)

    is_empty = step["literals"] == step["hints"]
    opposite = 0 if is_empty else encode(numbers[step["literals"]]) ^ 1
    # The hints before the first candidate hold for all candidates, and stay on the trail.
    candidate = covered = shared_depth = 0
    conflict = False
    for at in range(step["hints"], step["end"]):
        hint = numbers[at]
        if conflict and hint > 0:
            continue
        row = find(live, abs(hint))
        if row == ABSENT:
            return faults.UNKNOWN_HINT, abs(hint), depth
        if hint > 0:
            unit = _literal_left(live, row, scratch.false)
            if unit < 0:
                return faults.NOT_UNIT, hint, depth
            if unit:
                depth = _falsify(scratch, unit ^ 1, depth)
            elif not candidate:
                return faults.NONE, 0, depth
            conflict = unit == 0
            continue

        if candidate and not conflict:
            return faults.CANDIDATE_FAILS, candidate, depth
        shared_depth = shared_depth if candidate else depth
        depth = _undo(scratch, depth, shared_depth)
        candidate, conflict, times = -hint, False, 0
        for place in span(live, row):
            literal = live.literals[place]
            if literal == opposite:
                times += 1
            elif scratch.false[literal ^ 1]:
                conflict = True
            else:
                depth = _falsify(scratch, literal, depth)
        if not times:
            return faults.NO_CANDIDATE, candidate, depth
        covered += times * (scratch.named[row] != stamp)
        scratch.named[row] = stamp

    if candidate and not conflict:
        return faults.CANDIDATE_FAILS, candidate, depth
    if is_empty:
        return faults.NO_CONFLICT, 0, depth
    depth = _undo(scratch, depth, shared_depth if candidate else depth)
    if covered != scratch.occurrences[opposite]:
        missed = _missed_candidate(live, scratch, opposite, stamp)
        if missed:
            return faults.CANDIDATE_MISSED if candidate else faults.NO_CONFLICT, missed, depth
    return faults.NONE, 0, depth


@inline
def _literal_left(live: LiveClauses, row: Number, false: UInt8s) -> Number:
    """The clause's one literal that is not false. It is 0 if there is none, and -1 if several."""
    # Without a branch, which the processor could not predict. A literal may be repeated.
    highest, lowest = np.uint32(0), np.uint32(0xFFFFFFFF)
    for place in span(live, row):
        literal = live.literals[place]
        mask = np.uint32(-np.int32(false[literal]))
        highest = max(highest, np.uint32(literal & ~mask))
        lowest = min(lowest, np.uint32(literal | mask))
    return np.int64(highest) if highest <= lowest else -1


@inline
def _missed_candidate(live: LiveClauses, scratch: Scratch, opposite: Number, stamp: int) -> Number:
    """The id of a candidate that was not named, or 0. One with a true literal needs no hints."""
    for row in range(live.used[ROWS]):
        if live.rows[row]["id"] and scratch.named[row] != stamp:
            is_candidate = has_true = False
            for place in span(live, row):
                literal = live.literals[place]
                is_candidate |= literal == opposite
                has_true |= literal != opposite and scratch.false[literal ^ 1] == 1
            if is_candidate and not has_true:
                return live.rows[row]["id"]
    return 0


@inline
def _falsify(scratch: Scratch, literal: Number, depth: int) -> int:
    if scratch.false[literal]:
        return depth
    scratch.false[literal], scratch.trail[depth] = 1, literal
    return depth + 1


@inline
def _undo(scratch: Scratch, depth: int, kept: int) -> int:
    for place in range(kept, depth):
        scratch.false[scratch.trail[place]] = 0
    return kept
