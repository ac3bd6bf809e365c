"""Simulate many workers, by replaying measured cube times through the rule that hands cubes out.

Each cube takes the CPU time that `benchmarks.cube_times` measured on one thread, and is refuted or
split as it was there. What CaDiCaL learns from one cube for the next is not simulated. If the
measuring was stopped early, the cubes that it did not reach take no time.
"""

import argparse
import heapq
import json
import lzma
from pathlib import Path
from typing import TypeAlias

from benchmarks.tables import print_header, print_row
from solver.check.cubes import covers_everything
from solver.run.cubes.tree import Begin, Cube, Report, Take, Tree
from worker.store.cubes import POLL_SECONDS

RECORDED = Path(__file__).with_name("cube_times.json.xz")
START_SECONDS, STORE_SECONDS = 0.2, 0.002  # To load the formula, and for one call to the store.
NOT_REACHED = 0.0, ()

Cubes: TypeAlias = dict[Cube, tuple[float, tuple[Cube, ...]]]  # Their seconds and their branches.


def read(file: Path) -> Cubes:
    recorded = json.loads(lzma.decompress(file.read_bytes()))
    return {
        tuple(cube): (milliseconds / 1000, tuple(map(tuple, branches)))
        for cube, milliseconds, branches in recorded
    }


def replay(cubes: Cubes, workers: int) -> float:
    """The seconds until the last cube is refuted."""
    tree, now = Tree(), 0.0
    tree.apply(Begin("recorded", keep_whole=False))
    due = [(START_SECONDS, (shard, 0)) for shard in range(workers)]
    while not tree.finished:
        now, solver = heapq.heappop(due)
        if (cube := tree.leases.get(solver)) is not None:
            _, branches = cubes.get(cube, NOT_REACHED)
            tree.apply(Report(solver, cube, branches))
        tree.apply(Take(solver))
        cube = tree.leases.get(solver)
        busy = POLL_SECONDS if cube is None else cubes.get(cube, NOT_REACHED)[0]
        heapq.heappush(due, (now + busy + STORE_SECONDS, solver))
    if not covers_everything(tree.refuted):
        raise RuntimeError("the recorded cubes do not cover every assignment")
    return now


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", default=RECORDED)
    cubes = read(parser.parse_args().file)
    print(f"{len(cubes)} cubes, {sum(seconds for seconds, _ in cubes.values()):.0f} s in all\n")
    print_header("simulated workers", "seconds", "speed-up")
    alone = replay(cubes, 1)
    for workers in (1, 8, 32, 128):
        seconds = replay(cubes, workers)
        print_row(workers, f"{seconds:.1f}", f"{alone / seconds:.1f}")


if __name__ == "__main__":
    main()
