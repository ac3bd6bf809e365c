"""A worker whose `gsat` misbehaves in the way that the job's seed chooses."""

import dataclasses
import subprocess
import sys
import threading
import time

import numpy as np

from app.cli import main
from solver import algorithms
from worker.store.problems import Problems

NEVER_YIELDS, HOLDS_THE_GIL, LEAVES_A_THREAD, HAS_GREEDY_SOLVERS = range(4)
SLOW_TO_LOAD = 77  # Variables.
GREEDY = "import os, time; os.fork(); os.fork(); held = b'x' * 100 * 2**20; time.sleep(60)"


def spin():
    while True:
        pass


def hold_the_gil():
    sum(range(10**12))


def search(formula, parameters, run):
    run.offer("gsat", np.array([1, 0, 0], np.uint8), 1)
    yield 1.0
    if parameters.seed == NEVER_YIELDS:
        spin()
    elif parameters.seed == HOLDS_THE_GIL:
        time.sleep(0.5)  # For the answer so far to be reported.
        hold_the_gil()
    elif parameters.seed == LEAVES_A_THREAD:
        threading.Thread(target=spin, daemon=True).start()
    else:
        subprocess.run([sys.executable, "-c", GREEDY])


def load(problems, *arguments, real=Problems.load):
    problem = real(problems, *arguments)
    if problem.variables == SLOW_TO_LOAD:
        hold_the_gil()
    return problem


if __name__ == "__main__":
    Problems.load = load
    algorithms.ENGINES = tuple(
        dataclasses.replace(engine, search=search) if engine.name == "gsat" else engine
        for engine in algorithms.ENGINES
    )
    main()
