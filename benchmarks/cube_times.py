"""Refute a random formula by cubes on one thread, and keep each cube's CPU time for a replay.

Run as: python -m benchmarks.cube_times VARIABLES FILE
"""

import argparse
import json
import lzma
import math
import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
import psutil

from solver.engines.exact import cdcl
from solver.engines.exact.cubes import lookahead
from solver.engines.exact.cubes.conquer import conquer
from solver.generate import uniform
from solver.layouts.clauses import normalise
from solver.run.cubes.pool import MemoryPool, Team
from solver.run.cubes.tree import Event, Report
from solver.run.findings import Findings
from solver.run.run import Run

RATIO, SEED = 4.4, 2


class TimingPool(MemoryPool):
    """`cubes` has each cube's literals, its milliseconds and its branches, if it was split."""

    def __init__(self) -> None:
        super().__init__()
        self.cubes: list[object] = []
        self._family: list[psutil.Process] = []
        self.seconds = time.process_time()

    def _exchange(self, events: Sequence[Event]) -> bool:
        for event in events:
            if isinstance(event, Report):
                self._family = self._family or psutil.Process().children(recursive=True)
                seconds = time.process_time() + sum(sum(p.cpu_times()[:2]) for p in self._family)
                self.cubes.append(
                    [event.cube, round(1000 * (seconds - self.seconds)), event.branches]
                )
                self.seconds = seconds
                if len(self.cubes) % 100 == 0:
                    share = self._tree.pace.share_refuted
                    print(f"{seconds:.0f} s: {share:.1%} refuted", flush=True)
        return super()._exchange(events)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("variables", type=int)
    parser.add_argument("file", type=Path, help="to write, as JSON packed with xz")
    parser.add_argument("--seconds", type=float, default=math.inf, help="of CPU time, at most")
    arguments = parser.parse_args()

    formula = uniform(arguments.variables, RATIO, seed=SEED)
    clauses = normalise(formula)
    lookahead.precompile()
    pool = TimingPool()
    run = Run(Findings(), np.random.default_rng(0), team=Team(0, pool))
    cubes = conquer(clauses, run, lambda: cdcl.decide(formula, run), looks_random=True)
    with closing(cubes):
        for _ in cubes:
            if pool.seconds > arguments.seconds:
                break
    if run.findings.best:
        raise SystemExit("This formula has a solution. Choose another number of variables.")
    arguments.file.write_bytes(lzma.compress(json.dumps(pool.cubes).encode()))


if __name__ == "__main__":
    main()
