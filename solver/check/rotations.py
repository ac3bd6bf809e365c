"""Check witnesses that each differ from the last in a few values, in time by what those reach.

A constraint in which no value has changed holds as it did before.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set

import numpy as np

from solver.arrays import Flags, Int64s, Values
from solver.check import models
from solver.check.questions import NOT_MINIMAL
from solver.kernels.jit import kernel
from solver.problems import Csp, Formula, Graph, Problem, WeightedFormula
from solver.problems.nodes import TERM, Dag
from solver.problems.question import Choices, Rotation


class RotationChecker:
    """`conflict` has the places of the constraints that count. Its owner may only shrink it."""

    def __init__(self, problem: Problem, assumed: Choices, conflict: Set[int]) -> None:
        self._problem, self._conflict = problem, conflict
        self._assumed = dict(np.column_stack(assumed).tolist())
        self._follower: _ListFollower | _DagFollower | None = None

    def checked(self, member: int, witness: Values, steps: Iterable[Rotation]) -> Iterator[int]:
        """The member of each step that breaks no other. `witness` must break only `member`."""
        follower = None
        for other, changes in steps:
            follower = follower or self._starting_at(member, witness)
            if any(self._assumed.get(each, value) != value for each, value in changes.items()):
                raise RuntimeError(NOT_MINIMAL)
            if any(each != other and each in self._conflict for each in follower.change(changes)):
                raise RuntimeError(NOT_MINIMAL)
            yield other

    def _starting_at(self, member: int, witness: Values) -> "_ListFollower | _DagFollower":
        if not self._follower:
            problem, places = self._problem, list(self._conflict)
            if isinstance(problem, Csp):
                self._follower = _DagFollower(problem.dag, places)
            else:
                assert isinstance(problem, Formula | WeightedFormula | Graph)
                self._follower = _ListFollower(problem, places)
        self._follower.start(member, witness)
        return self._follower


class _ListFollower:
    """Keeps track of which of some clauses or edges are broken."""

    def __init__(self, problem: Formula | WeightedFormula | Graph, places: list[int]) -> None:
        self._is_graph = isinstance(problem, Graph)
        if isinstance(problem, Graph):
            listed = (problem.edges[places] + 1).tolist()
        else:
            formula = problem if isinstance(problem, Formula) else problem.formula
            literals, starts = formula.literals, formula.starts
            listed = [literals[starts[each] : starts[each + 1]].tolist() for each in places]
        self._listed = dict(zip(places, listed, strict=True))
        self._mentions = defaultdict[int, list[int]](list)
        for place, numbers in self._listed.items():
            for number in numbers:
                self._mentions[abs(number) - 1].append(place)

    def start(self, member: int, witness: Values) -> None:
        self._values, self._broken = witness.copy(), {member}

    def change(self, changes: Mapping[int, int]) -> Iterable[int]:
        """Returns those that are then broken."""
        for variable, value in changes.items():
            self._values[variable] = value
            self._broken.update(self._mentions[variable])
        self._broken = set(filter(self._is_broken, self._broken))
        return self._broken

    def _is_broken(self, place: int) -> bool:
        numbers, value_of = self._listed[place], self._values.item
        if self._is_graph:
            return len({value_of(end - 1) for end in numbers}) == 1
        return all(bool(value_of(abs(literal) - 1)) != (literal > 0) for literal in numbers)


class _DagFollower:
    """Keeps track of which of some constraints are broken. Their roots count as further nodes."""

    def __init__(self, dag: Dag, places: list[int]) -> None:
        self._dag, self._roots = dag, dag.roots[np.isin(dag.roots["owner"], places)]
        at, users = dag.places_of(np.arange(len(dag.nodes)))
        is_used = dag.terms["coefficient"][at] != 0
        used = np.concatenate([dag.terms["node"][at][is_used], self._roots["node"]])
        users = np.concatenate([users[is_used], len(dag.nodes) + np.arange(len(self._roots))])
        order, count = np.argsort(used), len(dag.nodes) + len(self._roots)
        self._users, self._starts = users[order], np.searchsorted(used[order], np.arange(count + 1))
        self._seen, self._reached = np.zeros(count, bool), np.empty(count, np.int64)
        self._scratch = np.empty(len(dag.terms), TERM)

    def start(self, member: int, witness: Values) -> None:
        self._found = models.evaluate(self._dag, witness)
        self._broken = np.flatnonzero(self._roots["owner"] == member)

    def change(self, changes: Mapping[int, int]) -> Iterable[int]:
        """Returns those that are then broken."""
        dag, found, reached = self._dag, self._found, self._reached
        for place, (variable, value) in enumerate(changes.items()):
            if not 0 <= value < dag.sizes[variable]:
                raise IndexError("a value lies outside its domain")
            found[variable], reached[place] = value, variable
        count = _reach(self._starts, self._users, self._seen, reached, len(changes))
        reached = np.sort(reached[len(changes) : count])
        nodes = reached.searchsorted(len(dag.nodes))
        models.evaluate_nodes(dag, reached[:nodes], found, self._scratch)
        doubtful = np.union1d(self._broken, reached[nodes:] - len(dag.nodes))
        roots = self._roots[doubtful]
        is_broken = roots["coefficient"] * found[roots["node"]] + roots["offset"] != 0
        self._broken = doubtful[is_broken]
        owners: list[int] = roots["owner"][is_broken].tolist()
        return owners


def precompile() -> None:
    none = np.zeros(0, np.int64)
    _reach(none, none, np.zeros(0, bool), none, 0)


@kernel
def _reach(starts: Int64s, users: Int64s, seen: Flags, reached: Int64s, count: int) -> int:
    """Add all that depends on the first `count` in `reached`. Returns how many there are then."""
    done = 0
    while done < count:
        for user in users[starts[reached[done]] : starts[reached[done] + 1]]:
            if not seen[user]:
                seen[user], reached[count] = True, user
                count += 1
        done += 1
    for each in reached[:count]:
        seen[each] = False
    return count
