"""Time hard refutations through the service, on one thread, on two, and on two shards.

A job is timed from upload to answer, once. The speed-ups by the clock need two idle cores. Those by
CPU time take half of a job's CPU time as its length, and so assume that neither core waits.
"""

import argparse
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.service.rig import Client, Service, dimacs, serving
from benchmarks.tables import print_header, print_row
from solver.generate import uniform

WAYS = ("threads=1", "threads=2", "shards=2")
SAMPLE_SECONDS = 0.1


class Time(NamedTuple):
    clock: float
    cpu: float  # Of all the service's processes.


def cpu_seconds(service: Service) -> dict[int, float]:
    seconds = {}
    for process in service.process.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            seconds[process.pid] = sum(process.cpu_times()[:2])
    return seconds


def time_to_refute(service: Service, body: bytes, way: str) -> Time:
    """A solver's process takes its CPU time with it when it ends, so that is read as it goes."""
    before, after, began = cpu_seconds(service), dict[int, float](), time.perf_counter()
    with ThreadPoolExecutor() as pool:
        job = pool.submit(Client(service.port).solve, body, f"seed=1&time_limit=280&{way}")
        while wait([job], SAMPLE_SECONDS).not_done:
            after |= cpu_seconds(service)
    clock = time.perf_counter() - began
    if (status := job.result()["status"]) != "UNSATISFIABLE":
        raise SystemExit(f"With {way}, the answer was {status}.")
    return Time(clock, sum(seconds - before.get(pid, 0) for pid, seconds in after.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*", help="formulas that have no solution")
    parser.add_argument(
        "--random", type=int, nargs="*", default=[], help="variables of random 3-SAT at ratio 4.4"
    )
    arguments = parser.parse_args()
    formulas = {
        f"random 3-SAT, {variables} variables": dimacs(uniform(variables, 4.4, seed=3))
        for variables in arguments.random
    } | {file.name: file.read_bytes() for file in arguments.files}

    with serving() as service:
        time_to_refute(service, dimacs(uniform(200, 5.0, seed=1)), "shards=2")  # To warm up.
        by_cpu = [f"{way} by CPU time" for way in WAYS[1:]]
        print_header("formula", "seconds", "CPU seconds", *WAYS[1:], *by_cpu)
        for name, body in formulas.items():
            alone, *others = (time_to_refute(service, body, way) for way in WAYS)
            ratios = [alone.clock / each.clock for each in others]
            ratios += [2 * alone.cpu / each.cpu for each in others]
            print_row(name, *(f"{each:.1f}" for each in (*alone, *ratios)))


if __name__ == "__main__":
    main()
