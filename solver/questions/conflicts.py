"""Why not: cut a refutation's conflict down until each of its members is needed."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from solver.arrays import Values
from solver.check import questions as check
from solver.check.rotations import RotationChecker
from solver.problems import Problem
from solver.problems.question import Choices, Question
from solver.questions.oracle import Oracle, Reply, Subsets
from solver.run.findings import Findings
from solver.run.search import Computing, Search

CONFLICTS_TO_NARROW = 50_000  # Without `explain`, the assumptions get this much effort.
WITNESSES_AT_ONCE = 64
PATIENCE = 3  # Members that go one at a time in a row, before ever more are tried at once.


def narrow(oracle: Oracle, question: Question, findings: Findings) -> Search:
    """Find which assumptions clash, where the engine that refuted them could not tell."""
    reply = yield from oracle.solve(question.assumed, CONFLICTS_TO_NARROW)
    if reply.core is not None:
        _update(findings, assumptions=tuple(reply.core))


def explain(oracle: Oracle, problem: Problem, question: Question, findings: Findings) -> Search:
    """An assumption that is needed with all the constraints stays needed with fewer of them."""
    assert findings.refutation
    known = findings.refutation.assumptions
    members = list(range(question.assumed.size) if known is None else known)
    assumptions, near = yield from shrink(
        AssumptionSubsets(oracle, question.assumed, members),
        lambda members: _update(findings, assumptions=members),
        partial(check.check_assumption_witnesses, problem, question.assumed),
    )
    assumed = question.assumed.at(assumptions)
    with closing((yield from oracle.constraints(assumed, near))) as subsets:
        yield from shrink(
            subsets,
            lambda members: _update(findings, constraints=members),
            partial(check.check_witnesses, problem, assumed),
            partial(RotationChecker, problem, assumed),
        )
    _update(findings, minimal=True)


def shrink(
    subsets: Subsets,
    report: Callable[[tuple[int, ...]], None],
    check_witnesses: Callable[[list[int], list[int], Values], None],
    rotation_checker: Callable[[set[int]], RotationChecker] | None = None,
) -> Computing[tuple[list[int], Values | None]]:
    """Try to do without each member. Returns the needed ones, and the last witness.

    A witness is a solution of all the members but one, which shows that this one is needed.
    """
    undecided, needed = dict.fromkeys(subsets.members), list[int]()
    witnesses: dict[int, Values] = {}
    witness, conflict = None, set(undecided)
    checker = rotation_checker and rotation_checker(conflict)

    def check_batch() -> None:
        if witnesses:
            rows = np.array(list(witnesses.values()))
            check_witnesses(list(conflict), list(witnesses), rows)
            witnesses.clear()

    def keep(member: int) -> None:
        del undecided[member]
        needed.append(member)
        subsets.keep(member)

    report(tuple(undecided))
    left_out, run_of_drops = 0, 0  # The first test leaves nothing out, and only asks for a core.
    while undecided:
        members = list(undecided)
        tried = members[: max(len(members) - left_out, 0)]
        reply = yield from subsets.test(tried)
        if reply.core is not None:
            run_of_drops = run_of_drops + 1 if len(reply.core) == len(tried) else 0
            undecided = dict.fromkeys(reply.core)
            conflict.intersection_update([*needed, *undecided])
            report(tuple(sorted(conflict)))
        elif not left_out:
            raise RuntimeError("a solver found a solution of a conflict")
        else:
            run_of_drops = 0
            if len(members) - len(tried) == 1:
                assert reply.values is not None
                keep(member := members[-1])
                witnesses[member] = witness = reply.values
                if len(witnesses) == WITNESSES_AT_ONCE:
                    check_batch()
                rotations = subsets.rotate(member, witness, undecided.keys())
                for other in checker.checked(member, witness, rotations) if checker else ():
                    keep(other)
        left_out = 2 ** max(0, run_of_drops - PATIENCE)
    check_batch()
    return sorted(needed), witness


class AssumptionSubsets(Subsets):
    def __init__(self, oracle: Oracle, assumed: Choices, members: list[int]) -> None:
        self._oracle, self._assumed, self.members = oracle, assumed, members
        self._kept: list[int] = []

    def test(self, members: list[int]) -> Computing[Reply]:
        assumed = self._assumed.at([*members, *self._kept])
        if (values := self._oracle.repair(assumed)) is not None:
            return Reply(True, values)
        reply = yield from self._oracle.solve(assumed)
        if reply.core is None:
            return reply
        return Reply(False, core=[members[place] for place in reply.core if place < len(members)])

    def keep(self, member: int) -> None:
        self._kept.append(member)


def _update(findings: Findings, **conflict: object) -> None:
    assert findings.refutation
    findings.narrow(replace(findings.refutation, **conflict))  # type: ignore[arg-type]
