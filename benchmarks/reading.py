"""How fast the readers are, and how much memory they take.

    python -m benchmarks.reading [--variables N]

Random 3-SAT at 4.2 clauses a variable is written to a temporary folder: a million variables make
100 MB. Each reader runs in a process of its own with the file in the page cache. A time is the
best of three (one for the slow rows). A thread ticks beside the reader every 2 ms: memory is the
greatest rise in resident size that it saw, over the size of the text, and the stall its worst wait.
"""

import argparse
import gzip
import json
import multiprocessing
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import psutil
from pysat.formula import CNF

from benchmarks.tables import print_header, print_row
from solver import formats
from solver.generate import uniform

TICK_SECONDS = 0.002


class Cost(NamedTuple):
    seconds: float
    memory: int
    stall: float


def with_innsat(file: Path) -> object:
    return formats.read(file, strict=True)


def with_pysat(file: Path) -> object:
    return CNF(from_file=str(file))


def measure(reader: Callable[[Path], object], file: Path, repeats: int) -> Cost:
    formats.precompile()
    process = psutil.Process()
    before = process.memory_info().rss
    memory, stall = 0, 0.0
    times: list[float] = []

    def read() -> None:
        for _ in range(repeats):
            began = time.perf_counter()
            problem = reader(file)
            times.append(time.perf_counter() - began)
            time.sleep(2 * TICK_SECONDS)  # The whole problem is seen by a tick.
            del problem

    reading = threading.Thread(target=read)
    reading.start()
    while reading.is_alive():
        began = time.perf_counter()
        time.sleep(TICK_SECONDS)
        memory = max(memory, process.memory_info().rss - before)
        stall = max(stall, time.perf_counter() - began - TICK_SECONDS)
    return Cost(min(times), memory, stall)


def write_files(folder: Path, variables: int) -> None:
    formula = uniform(variables, 4.2, seed=1)
    for name, problem in ("large.cnf", formula), ("small.cnf", uniform(variables // 10, 4.2)):
        with (folder / name).open("wb") as file:
            file.writelines(formats.write.dimacs(problem))
    with (
        (folder / "large.cnf").open("rb") as plain,
        gzip.open(folder / "large.gz", "wb", 1) as file,
    ):
        shutil.copyfileobj(plain, file)
    (folder / "large.json").write_text(json.dumps(formula.literals.reshape(-1, 3).tolist()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--variables", type=int, default=1_000_000)
    variables = parser.parse_args().variables
    cases = {
        "python-sat, DIMACS": (with_pysat, "large.cnf", 1),
        "innsat, DIMACS": (with_innsat, "large.cnf", 3),
        "innsat, DIMACS, a tenth of the variables": (with_innsat, "small.cnf", 3),
        "innsat, DIMACS in gzip": (with_innsat, "large.gz", 3),
        "innsat, JSON": (with_innsat, "large.json", 1),
    }
    print_header(
        "reader and file", "MB", "seconds", "MB/s", "times python-sat", "memory / file", "stall, ms"
    )
    processes = multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1)
    with tempfile.TemporaryDirectory() as name, processes:
        folder, baseline = Path(name), 0.0
        processes.apply(write_files, (folder, variables))
        for label, (reader, file, repeats) in cases.items():
            cost = processes.apply(measure, (reader, folder / file, repeats))
            size = (folder / file.replace(".gz", ".cnf")).stat().st_size
            speed = size / 1e6 / cost.seconds
            baseline = baseline or speed
            ratios = f"{speed / baseline:.1f}", f"{cost.memory / size:.1f}"
            timing = f"{size / 1e6:.0f}", f"{cost.seconds:.3f}", f"{speed:.0f}"
            print_row(label, *timing, *ratios, f"{cost.stall * 1e3:.0f}")


if __name__ == "__main__":
    main()
