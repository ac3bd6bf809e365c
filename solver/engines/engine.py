"""What an engine is."""

from collections import deque
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from solver.problems import Kind
from solver.problems.parameters import Parameters
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import Search


@dataclass(frozen=True)
class Engine:
    """One algorithm, for the kinds of problem that it fits."""

    name: str
    kinds: tuple[Kind, ...]
    summary: str
    parameters: type[Parameters]
    search: Callable[[Any, Any, Run], Search]  # Takes the problem and the parameters.
    precompile: Callable[[], None]  # Calls each kernel that `search` can reach, to compile it.
    complete: bool = False  # It can prove that there is no solution, or no further one.
    rare: bool = False  # A rarely used engine is compiled after the service is ready.
    check: Callable[[Any], None] = lambda problem: None  # Raises InputError to refuse a problem.
    doubt: Callable[[Any, Any, Run], Search] | None = None  # Looks for what disproves a claim.


def run_briefly(search: Callable[[Run], Search], slices: int = 3) -> None:
    """Run the start of a search and drop what it finds: the usual way to precompile."""
    with closing(search(Run(Findings(), np.random.default_rng(0)))) as steps:
        deque(islice(steps, slices), maxlen=0)
