"""Subsets of a problem's constraints, in a solver where each has a variable that switches it on."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int32s, Values
from solver.engines.exact.cadical import Cadical
from solver.layouts.clauses import count_true, normalise
from solver.problems import Formula
from solver.problems.formula import as_literals
from solver.problems.question import Choices, Rotation
from solver.questions.oracle import Reply, Subsets
from solver.reductions.clausal.circuit import DEFINITION
from solver.reductions.encodings.base import Encoding
from solver.run.search import Computing

# Many short calls: the simplifying and guessing that start each one would take most of the time.
OPTIONS = {"lucky": 0, "preprocesslight": 0}
MIN_CLAUSES_TO_GROW, MAX_ROUNDS = 5_000, 400
MAX_FLIPS = 16  # In one step of a rotation.
PER_LITERAL = 3  # Ticks to find the clauses that a model breaks.


def clashing_constraints(
    encoding: Encoding, assumed: Choices, near: Values | None
) -> Computing[Subsets]:
    units = encoding.literals(assumed)
    if not encoding.direct:
        return RotatedClauses(encoding, np.ones(len(encoding.owners), bool), units)
    chosen = encoding.owners != DEFINITION
    if np.count_nonzero(chosen) >= MIN_CLAUSES_TO_GROW:
        chosen = yield from _grow(encoding, chosen, units, near)
    return RotatedClauses(encoding, chosen, units)


def _grow(
    encoding: Encoding, hard: NDArray[np.bool_], units: Int32s, near: Values | None
) -> Computing[NDArray[np.bool_]]:
    """Start from no clauses, and add those that a model breaks until there is no model.

    A conflict in a large formula is mostly small, and models that stay near a solution break
    little else. Where that does not turn out so, all the clauses are taken.
    """
    formula, chosen = encoding.formula, np.zeros_like(hard)
    clauses = normalise(formula)
    new = hard & (np.diff(formula.starts) == 0)
    with Cadical(formula.variables, **OPTIONS) as cadical:  # type: ignore[arg-type]
        yield from cadical.declare(formula.variables)
        yield from cadical.add(Formula.of_units(units))
        if near is not None:
            variables = np.flatnonzero(encoding.covers(np.arange(len(near))))
            values = near[variables].astype(np.int64)
            yield from cadical.prefer(encoding.literals(Choices(variables, values)))
        for _ in range(MAX_ROUNDS):
            chosen |= new
            if 2 * np.count_nonzero(chosen) > np.count_nonzero(hard):
                break
            yield from cadical.add(_clauses_at(formula, np.flatnonzero(new)))
            answer = yield from cadical.decide()
            if not answer.satisfiable:
                return chosen
            new = np.zeros_like(hard)
            new[clauses.origins[count_true(clauses, answer.values) == 0]] = True
            new &= hard
            yield PER_LITERAL * len(formula.literals)
    return hard


def _clauses_at(formula: Formula, places: NDArray[np.intp]) -> Formula:
    """In time by the clauses that are taken, and not by those that are left."""
    firsts = formula.starts[places].astype(np.int64)
    lengths = formula.starts[places + 1] - firsts
    starts = np.cumulative_sum(lengths, include_initial=True)
    taken = np.repeat(firsts - starts[:-1], lengths) + np.arange(starts[-1])
    return Formula(formula.variables, formula.literals[taken], starts.astype(np.uint32))


class SwitchedClauses(Subsets):
    """The chosen clauses of an encoding, with their variables numbered afresh."""

    def __init__(self, encoding: Encoding, chosen: NDArray[np.bool_], units: Int32s) -> None:
        self._encoding = encoding
        formula, self._owners = encoding.formula.only(chosen), encoding.owners[chosen]
        literals = np.concatenate([formula.literals, units])
        self._variables, numbers = np.unique(np.abs(literals) - 1, return_inverse=True)
        literals = ((numbers + 1) * np.sign(literals)).astype(np.int32)
        self._formula = Formula(
            len(self._variables), literals[: formula.starts[-1]], formula.starts
        )
        self._units: list[int] = literals[formula.starts[-1] :].tolist()
        owned = self._owners != DEFINITION
        members, places = np.unique(self._owners[owned], return_inverse=True)
        self.members = members.tolist()
        first = len(self._variables) + 1
        self._switches = {member: switch for switch, member in enumerate(self.members, first)}
        switches = (first + places).astype(np.int32)
        self._unloaded: Formula | None = self._formula.guarded(owned, switches)
        self._unsent = list(self._units)
        self._dropped: set[int] = set()
        self._cadical = Cadical(len(self._variables), **OPTIONS)  # type: ignore[arg-type]

    def test(self, members: list[int]) -> Computing[Reply]:
        if self._unloaded:
            yield from self._cadical.add(self._unloaded)
            self._unloaded = None
        switches, units, self._unsent = [self._switches[each] for each in members], self._unsent, []
        answer = yield from self._cadical.decide(switches, units=units)
        if answer.satisfiable:
            return Reply(True, self._lift(answer.values))
        core = set(answer.core)
        self._drop([each for each in self._switches if self._switches[each] not in core])
        return Reply(False, core=[each for each in members if each in self._switches])

    def keep(self, member: int) -> None:
        self._unsent.append(self._switches.pop(member))

    def close(self) -> None:
        self._cadical.child.close()

    def _drop(self, members: list[int]) -> None:
        """Nothing outside a core is asked about again, so the solver can forget its clauses."""
        self._unsent += [-self._switches.pop(member) for member in members]
        self._dropped.update(members)

    def _lift(self, model: Values) -> Values:
        whole = np.zeros(self._encoding.formula.variables, np.uint8)
        whole[self._variables] = self._model = model
        return self._encoding.lift(whole)


class RotatedClauses(SwitchedClauses):
    """A flip, and a few more to mend the definitions, often turns a witness into another member's.

    This is recursive model rotation (Belov and Marques-Silva, 2011).
    """

    @cached_property
    def _index(self) -> tuple[list[list[int]], list[int], dict[int, list[int]]]:
        """The clauses that are still in use: their literals, their owners, and who holds what."""
        clauses, owners = list(self._formula), self._owners.tolist()
        holding = defaultdict[int, list[int]](list)
        for place, clause in enumerate(clauses):
            if owners[place] not in self._dropped:
                for literal in clause:
                    holding[literal].append(place)
        return clauses, owners, holding

    @cached_property
    def _digits(self) -> dict[int, tuple[int, int]]:
        """For those of our variables that spell a value: whose it is, and what they add to it."""
        digits = self._encoding.digits
        digits = digits[np.isin(digits[:, 1] - 1, self._variables)]
        ours = np.searchsorted(self._variables, digits[:, 1] - 1) + 1
        return dict(zip(ours.tolist(), map(tuple, digits[:, ::2].tolist()), strict=True))

    def rotate(self, member: int, witness: Values, undecided: Set[int]) -> Iterator[Rotation]:
        """`witness` must be the solution that the last test gave."""
        (clauses, owners, holding), assumed = self._index, set(self._units)
        true, digits = set(as_literals(self._model).tolist()), self._digits
        values, rises = witness.copy(), defaultdict[int, int](int)  # Since the last witness.

        def flip(literal: int) -> None:
            true.remove(-literal)
            true.add(literal)
            if digit := digits.get(abs(literal)):
                rises[digit[0]] += digit[1] if literal > 0 else -digit[1]

        def take_changes() -> dict[int, int]:
            changes = {each: values.item(each) + rise for each, rise in rises.items() if rise}
            for variable, value in changes.items():
                values[variable] = value
            rises.clear()
            return changes

        def broken_among(places: Iterable[int]) -> set[int]:
            broken = (each for each in places if true.isdisjoint(clauses[each]))
            return {each for each in broken if owners[each] not in self._dropped}

        def step(literal: int, broken: set[int]) -> tuple[list[int], set[int]]:
            """Make the literal true, and mend definitions. Returns the flips and what is broken."""
            flips: list[int] = []
            while literal and len(flips) < MAX_FLIPS:
                flip(literal)
                flips.append(literal)
                broken = broken_among([*broken, *holding[-literal]])
                mending = (
                    x for each in broken if owners[each] == DEFINITION for x in clauses[each]
                )
                literal = next((x for x in mending if -x not in flips and -x not in assumed), 0)
            return flips, broken

        def node(flips: list[int], broken: set[int]) -> tuple[list[int], set[int], set[int]]:
            """The flips that led here, what is broken, and the flips that are left to try."""
            return flips, broken, {x for each in broken for x in clauses[each] if -x not in assumed}

        path = [node([], broken_among(np.flatnonzero(self._owners == member).tolist()))]
        while path:
            flips, broken, untried = path[-1]
            if untried:
                flips, broken = step(untried.pop(), broken)
                blamed = {owners[each] for each in broken}
                if len(blamed) == 1 and (other := blamed.pop()) in undecided:
                    yield Rotation(other, take_changes())
                    path.append(node(flips, broken))
                    continue
            else:
                path.pop()
            for literal in flips:
                flip(-literal)
