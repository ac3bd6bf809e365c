"""Find kernels that a job compiles because its engine's `precompile` missed them.

In the tests' own process an earlier solve may have loaded such a kernel, so each engine is tried
in a process that has run nothing else.
"""

import json
import multiprocessing
import pickle
import subprocess
import sys
from pathlib import Path

import numba

import solver
from solver.algorithms import find_engine
from solver.kernels.jit import KERNELS
from solver.solving import prepare


def missed_kernels(jobs):
    """`jobs` gives each algorithm some (problem, parameters). Returns those that missed any."""
    output = subprocess.check_output(
        [sys.executable, "-m", __name__], input=pickle.dumps(jobs), cwd=Path(__file__).parents[2]
    )
    return {algorithm: names for algorithm, names in json.loads(output).items() if names}


def _missed(algorithm, jobs):
    for problem, parameters in jobs:
        declared = find_engine(algorithm, problem.kind).parameters
        prepare(problem.kind, declared(algorithm=algorithm, seed=1, **parameters), shared=False)
    before = {kernel: len(kernel.signatures) for kernel in KERNELS}
    for problem, parameters in jobs:
        solver.solve(problem, algorithm=algorithm, seed=1, **parameters)
    return [
        f"{kernel.__module__}.{kernel.__name__}"
        for kernel in KERNELS
        if len(kernel.signatures) > before.get(kernel, 0)
    ]


if __name__ == "__main__":
    jobs = pickle.load(sys.stdin.buffer)
    numba.njit(lambda: 0)()  # Sets numba up once, and not in every fork.
    with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:
        missed = pool.starmap(_missed, jobs.items(), chunksize=1)
    print(json.dumps(dict(zip(jobs, missed, strict=True))))
