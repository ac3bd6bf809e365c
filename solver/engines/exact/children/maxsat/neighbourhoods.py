"""Choose what to keep of a solution, so that a solver can redo the rest.

Most variables of an encoding follow from a few, such as "this lesson is at that hour", and
keeping one that follows would pin its causes too. So only decisions are kept: the literals that
imply the most, as far as they do not follow from each other.
"""

from collections.abc import Iterator
from random import Random
from statistics import median

from solver.engines.exact.children.maxsat.sat import Sat

FIRST_BATCH = 8  # Decisions that are taken before their joint consequences are looked up.
RUNS = 4  # Of consecutive decisions, in one neighbourhood.
TRIES_PER_DECISION = 10
PER_LITERAL = 150  # Ticks of bookkeeping.


class Neighbourhoods:
    def __init__(self, sat: Sat, variables: int, seed: int) -> None:
        self._sat, self._variables, self._random = sat, variables, Random(seed)
        # How many literals each implies, for those that imply more than their negations do.
        self._reach: dict[int, int] = {}
        self._decisions: list[int] = []

    def probe(self) -> Iterator[None]:
        """It must run to its end before anything else is asked."""
        for variable in range(1, self._variables + 1):
            plain, negated = len(self._implied(variable)), len(self._implied(-variable))
            if plain != negated:
                self._reach[variable if plain > negated else -variable] = max(plain, negated)
            yield
        self._reach = dict(sorted(self._reach.items(), key=lambda item: -item[1]))

    def move_to(self, values: bytes) -> int:
        """Find the decisions of a solution, and count them."""
        left = [literal for literal in self._reach if values[abs(literal) - 1] == (literal > 0)]
        undecided, decisions = set(left), list[int]()
        self._sat.ticks += PER_LITERAL * len(self._reach)
        next_lookup = FIRST_BATCH
        for literal in left:
            if literal in undecided:
                decisions.append(literal)
                jointly = len(decisions) >= next_lookup
                undecided.difference_update(self._implied(*(decisions if jointly else [literal])))
                if jointly:
                    next_lookup += max(FIRST_BATCH, next_lookup // 3)
        self._decisions = sorted(decisions, key=abs)
        return len(decisions)

    def keep(self, share_freed: float) -> list[int]:
        """The decisions that stay when about this share is freed."""
        count = min(max(2, int(share_freed * len(self._decisions))), len(self._decisions))
        if not count:
            return []
        freed = self._random.choice([self._in_runs, self._in_each_others_way])(count)
        self._sat.ticks += PER_LITERAL * len(self._decisions)
        return [decision for decision in self._decisions if decision not in freed]

    def _in_runs(self, count: int) -> set[int]:
        """Encoders number the variables of one thing, such as a class or a day, side by side."""
        freed: set[int] = set()
        length = count // RUNS + 1
        while len(freed) < count:
            first = self._random.randrange(1 - length, len(self._decisions))
            freed.update(self._decisions[max(first, 0) : first + length])
        return freed

    def _in_each_others_way(self, count: int) -> set[int]:
        """Take something that a freed decision rules out, and free all else that rules it out."""
        random, reach, kept = self._random, self._reach, set(self._decisions)
        least_reach = median(reach[decision] for decision in kept) / 2
        freed: list[int] = []
        stale = TRIES_PER_DECISION
        while len(freed) < count:
            if stale >= TRIES_PER_DECISION:
                found = {random.choice(self._decisions)} & kept
            else:
                # Favouring the earliest keeps the neighbourhood close around where it began.
                decision = freed[int(len(freed) * random.random() ** 3)]
                options = [-x for x in self._implied(decision) if reach.get(-x, 0) >= least_reach]
                ruled_out = self._implied(random.choice(options)) if options else []
                found = kept.intersection([-x for x in ruled_out])
            kept -= found
            freed += sorted(found)
            stale = 0 if found else stale + 1
        return set(freed)

    def _implied(self, *literals: int) -> list[int]:
        return self._sat.implied(*literals) or []
