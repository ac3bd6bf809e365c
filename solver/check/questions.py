"""Check the answers to questions: lists of solutions, and the evidence that a conflict is minimal.

A fault here is an engine's, so it raises RuntimeError and the job fails.
"""

from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Values
from solver.check import models
from solver.check.assignments import broken_clauses
from solver.check.batches import agree, find_broken, hard_constraints
from solver.problems import Csp, Formula, Graph, Problem, Quadratic, WeightedFormula
from solver.problems.question import Choices, Question

DIGEST_BYTES = 16
NOT_MINIMAL = "the checker refused the evidence that a conflict is minimal"


class SolutionChecker:
    def __init__(self, problem: Problem, question: Question) -> None:
        self._problem, self._question = problem, question
        self._hard = hard_constraints(problem)
        self._seen: set[bytes] = set()

    def check(self, rows: Values) -> None:
        """Each row must keep the hard constraints and the assumptions."""
        colours = self._question.colours
        if (
            len(find_broken(self._problem, rows, self._hard)[0])
            or not agree(rows, self._question.assumed).all()
            or (colours and not 0 <= rows.min(initial=0) <= rows.max(initial=0) < colours)
        ):
            raise RuntimeError("an engine claimed a solution that the checker refused")

    def only_new(self, rows: NDArray[Any]) -> list[int]:
        """The places of the rows that differ from each other and from all that came before."""
        data, width = np.ascontiguousarray(rows).tobytes(), rows[:1].nbytes
        new = []
        for place in range(len(rows)):
            key = data[place * width : (place + 1) * width]
            if width > DIGEST_BYTES:
                key = blake2b(key, digest_size=DIGEST_BYTES).digest()
            if key not in self._seen:
                self._seen.add(key)
                new.append(place)
        return new


def broken(problem: Problem, values: Values) -> list[int]:
    """The places of the constraints, hard or soft, that an assignment breaks."""
    match problem:
        case Formula():
            places = np.flatnonzero(broken_clauses(problem, values))
        case WeightedFormula():
            places = np.flatnonzero(broken_clauses(problem.formula, values))
        case Graph():
            places = np.flatnonzero(np.equal(*values[problem.edges].T))
        case Csp():
            return models.broken(problem.dag, values)
        case Quadratic():
            return []
    listed: list[int] = places.tolist()
    return listed


def check_members(problem: Problem, places: tuple[int, ...]) -> None:
    """A conflict must list hard constraints of the user's own, each once."""
    hard = hard_constraints(problem)
    if len(set(places)) < len(places) or not all(0 <= i < len(hard) and hard[i] for i in places):
        raise RuntimeError("a conflict holds something that is no hard constraint of the problem")


def check_witnesses(
    problem: Problem, assumed: Choices, constraints: list[int], needed: list[int], rows: Values
) -> None:
    """Each row must show that the conflict has a solution without one of its constraints."""
    among = np.zeros(problem.clauses, bool)
    among[constraints] = True
    row, constraint = find_broken(problem, rows, among)
    if (np.array(needed)[row] != constraint).any() or not agree(rows, assumed).all():
        raise RuntimeError(NOT_MINIMAL)


def check_assumption_witnesses(
    problem: Problem, assumed: Choices, members: list[int], needed: list[int], rows: Values
) -> None:
    """Each row must show that there is a solution without one of the conflict's assumptions."""
    row, member = np.nonzero(~agree(rows, assumed.at(members)))
    if (np.array(needed)[row] != np.array(members)[member]).any() or len(
        find_broken(problem, rows, hard_constraints(problem))[0]
    ):
        raise RuntimeError(NOT_MINIMAL)
