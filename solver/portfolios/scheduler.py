"""Share one thread, or several, between searches, and give more to those that make progress."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import TypeAlias

from solver.portfolios.techniques import uses
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import Search

BOOST = 12  # How many times its usual share a search gets while it makes progress.
# Costs and bounds tend to move with the logarithm of the time. So a search is judged by what it
# has done since it had spent this part of its ticks.
LOOK_BACK = 1 / 8
PATIENCE = 3e8  # The least ticks for which a better solution counts as progress.


@dataclass
class Reward:
    """Multiplies a member's share by `boost` while it makes progress.

    It does so while it has lately found the best solution, or raises the bound fast enough to reach
    the cost. `leads` replaces the first test, for a search that can be compared more directly.
    """

    findings: Findings
    boost: float = BOOST
    trial: float = 0  # Ticks of boost in any case. They count only once there is a solution.
    leads: Callable[[], bool] | None = None

    def __post_init__(self) -> None:
        self._spent = self._leads_until = 0.0
        self._led_with: int | None = None
        self._rises: deque[tuple[float, int]] = deque()  # When it raised the bound, and how much.
        self._rise = self._last_rise = 0

    def step(self, search: Search) -> float | None:
        """Take the search's next slice, and credit it with what has changed meanwhile."""
        findings = self.findings
        cost, bound = findings.best_cost, findings.bound
        ticks = next(search, None)
        if ticks is None or isinstance(ticks, _Delay):
            return ticks
        self._spent += ticks
        if cost is not None:
            self.trial -= ticks
        if findings.best_cost != cost:
            self._led_with = findings.best_cost
            self._leads_until = PATIENCE + self._spent / LOOK_BACK
        if findings.bound > bound:
            self._last_rise = findings.bound - bound
            self._rises.append((self._spent, self._last_rise))
            self._rise += self._last_rise
        while self._rises and self._rises[0][0] <= LOOK_BACK * self._spent:
            self._rise -= self._rises.popleft()[1]
        return ticks

    @property
    def factor(self) -> float:
        if self.trial > 0:
            return self.boost
        if (cost := self.findings.best_cost) is None:
            return self.boost if self.leads and self.leads() else 1
        lately = cost == self._led_with and self._spent < self._leads_until
        # A bound within two steps of the cost is worth the time even if it is stuck.
        closing = cost - self.findings.bound <= self._rise + 2 * self._last_rise
        return self.boost if closing or (self.leads() if self.leads else lately) else 1


# A search with its weight in the sharing of time, which is fixed unless it has a reward.
Member: TypeAlias = tuple[float, Search] | tuple[float, Search, Reward]


def interleave(members: Sequence[Member]) -> Search:
    """Always step the search that is furthest behind its share, until all have ended."""
    with ExitStack() as stack:
        shares = {stack.enter_context(closing(each[1])): each[0] for each in members}
        rewards = {each[1]: each[2] for each in members if len(each) == 3 and uses("rewards")}
        spent = dict.fromkeys(shares, 0.0)
        while spent:
            search = min(spent, key=spent.__getitem__)
            reward = rewards.get(search)
            ticks = reward.step(search) if reward else next(search, None)
            if ticks is None:
                del spent[search]
            elif isinstance(ticks, _Delay):
                spent[search] += ticks / shares[search]
            else:
                spent[search] += ticks / shares[search] / (reward.factor if reward else 1)
                yield ticks


def switched_on(members: dict[str, Member]) -> list[Member]:
    return [member for technique, member in members.items() if uses(technique)]


def for_this_thread(members: Sequence[Member], run: Run, threads: int) -> Sequence[Member]:
    """This thread's members. Spare threads repeat the list, each with its own random numbers."""
    return members[run.thread % len(members) :: threads]


class _Delay(float):
    """Ticks that nobody has worked for. No boost shortens them, and no outer portfolio pays."""


def delayed(search: Search, ticks: float) -> Search:
    """Start a search as if it had spent `ticks` already, so that the others go first.

    It must be the outermost wrapper of a member.
    """
    with closing(search):
        yield _Delay(ticks)
        yield from search
