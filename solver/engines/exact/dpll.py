"""Backtracking with unit propagation (Davis, Logemann and Loveland, 1962), for tiny formulas.

It learns nothing, but it decides such a formula before a child process could have loaded it.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Float32s, Int32s, Int64s, UInt8s
from solver.engines.engine import run_briefly
from solver.kernels.jit import inline, kernel, signed
from solver.layouts.clauses import (
    Clauses,
    Occurrences,
    clauses_with,
    find_occurrences,
    literals_of,
    normalise,
)
from solver.problems import Formula
from solver.reductions.simplification import FREE
from solver.run.run import Run
from solver.run.search import Search

NAME = "dpll"
REFUTED, SOLVED, UNDECIDED = range(3)
NONE = -1
TICKS_PER_LITERAL = 4  # For each branch.
SATISFIED = 2**32  # What a true literal adds to its clause's state. No clause is this long.


class Tree(NamedTuple):
    """The path from the root of the search tree to the present branch."""

    clauses: Clauses
    occurrences: Occurrences
    values: UInt8s  # 0, 1 or FREE.
    states: Int64s  # A clause's literals that are not false, plus SATISFIED for each true one.
    trail: Int32s  # The true literals, in the order of their assignment.
    untried: Int32s  # The places in the trail of the decisions whose other value is still to try.
    scores: Float32s


def decide(clauses: Clauses, phases: UInt8s, run: Run, budget: float) -> Search:
    """Find a model, refute the formula, or give up. A variable's value in `phases` goes first."""
    tree = Tree(
        clauses,
        find_occurrences(clauses),
        values=np.full(clauses.variables, FREE, np.uint8),
        states=np.diff(clauses.starts).astype(np.int64),
        trail=np.empty(clauses.variables, np.int32),
        untried=np.empty(clauses.variables, np.int32),
        scores=np.empty(2 * clauses.variables, np.float32),
    )
    branches = int(budget / (TICKS_PER_LITERAL * len(clauses.literals) + 1))
    outcome = REFUTED if clauses.empty else _search(tree, phases, branches)
    if outcome == UNDECIDED:
        yield budget
        return
    if outcome == SOLVED:
        run.offer(NAME, np.where(tree.values == FREE, phases, tree.values), 0)
    else:
        run.refute(NAME)
    run.mark(NAME)


def precompile() -> None:
    run_briefly(lambda run: decide(normalise(Formula.of([[1]])), np.zeros(1, np.uint8), run, 100))


@kernel
def _search(tree: Tree, phases: UInt8s, branches: int) -> int:
    end = depth = 0
    consistent = True
    for _ in range(branches):
        if consistent:
            variable = _most_constrained(tree)
            if variable == NONE:
                return SOLVED
            literal = 2 * variable + 1 - signed(phases[variable])
            tree.untried[depth] = end
            depth += 1
        else:
            depth -= 1
            literal = signed(tree.trail[tree.untried[depth]]) ^ 1
            while end > tree.untried[depth]:
                end -= 1
                _retract(tree, signed(tree.trail[end]))
        end, consistent = _propagate(tree, literal, end)
        if not consistent and not depth:
            return REFUTED
    return UNDECIDED


@inline
def _most_constrained(tree: Tree) -> int:
    """The free variable that is in the most short clauses with each sign, or NONE if all hold."""
    scores, is_open = tree.scores, False
    for literal in range(len(scores)):
        scores[literal] = 0
    for m, state in enumerate(tree.states):
        if state < SATISFIED:
            is_open = True
            weight = np.float32(5 if state <= 2 else 1 if state == 3 else 0.2)
            for member in literals_of(tree.clauses, m):
                scores[member] += weight
    chosen, highest = NONE, 0.0
    for variable in range(len(tree.values) if is_open else 0):
        plain, negated = scores[2 * variable], scores[2 * variable + 1]
        score = (plain * negated + plain + negated) * (tree.values[variable] == FREE)
        if score > highest:
            chosen, highest = variable, score
    return chosen


@inline
def _propagate(tree: Tree, literal: int, end: int) -> tuple[int, bool]:
    """Returns the trail's new end, and False at a conflict. All of the trail is then counted."""
    done, consistent = end, True
    tree.values[literal >> 1], tree.trail[end] = 1 - (literal & 1), literal
    end += 1
    while done < end:
        true = signed(tree.trail[done])
        done += 1
        for m in clauses_with(tree.occurrences, true):
            tree.states[m] += SATISFIED
        for m in clauses_with(tree.occurrences, true ^ 1):
            tree.states[m] -= 1
            consistent &= tree.states[m] != 0
            if consistent and tree.states[m] == 1:
                for unit in literals_of(tree.clauses, m):
                    if tree.values[unit >> 1] == FREE:
                        tree.values[unit >> 1], tree.trail[end] = 1 - (unit & 1), unit
                        end += 1
    return end, consistent


@inline
def _retract(tree: Tree, literal: int) -> None:
    tree.values[literal >> 1] = FREE
    for m in clauses_with(tree.occurrences, literal):
        tree.states[m] -= SATISFIED
    for m in clauses_with(tree.occurrences, literal ^ 1):
        tree.states[m] += 1
