"""Time the questions through a running service, beside PySAT in this process.

    python -m benchmarks.questions FEATURE_MODEL ... [--unsatisfiable FILE ...]

Every problem is stored and asked about once before it is timed, and PySAT's solver is loaded
before its clock starts. Each function's docstring gives its method.
"""

import argparse
import json
import multiprocessing
import time
from itertools import cycle, islice
from pathlib import Path
from statistics import median
from typing import Any

import innsat_client
import numpy as np
from pysat.examples.musx import MUSX
from pysat.formula import CNF
from pysat.solvers import Cadical300, Minisat22

import solver
from benchmarks.service.rig import Client, ms, seconds_of, serving, uf20
from benchmarks.tables import print_header, print_row
from solver.generate import uniform
from solver.problems import Formula

PICKS, ASSUME_REPEATS, CLASHES = 5, 60, 9
SOLUTIONS = 100_000
SLOTS = 2  # Each worker slot loads a problem for itself.


class Stored:
    def __init__(self, client: Client, file: Path) -> None:
        formula = solver.read(file).problem
        assert isinstance(formula, Formula)
        self.formula, self._client = formula, client
        self._id = client.post("/v1/problems", file.read_bytes())["id"]

    def ask(self, **question: Any) -> tuple[Any, float]:
        body = json.dumps({"problem_id": self._id, "seed": 1, **question}).encode()
        began = time.perf_counter()
        return self._client.solve(body), time.perf_counter() - began


def feature_model(client: Client, file: Path) -> None:
    stored, rng = Stored(client, file), np.random.default_rng(1)
    first = stored.ask(assume=[])[1]
    for _ in range(4 * SLOTS):
        stored.ask(assume=[])
    (result, ours), (theirs, peer_forced) = stored.ask(forced=True), _one_at_a_time(stored.formula)
    assert set(result["forced"]) == peer_forced
    free = np.setdiff1d(list(stored.formula.names), np.abs(result["forced"]))
    assumed, small = _assume(client, stored, free, rng)
    print_row(
        file.name.partition("-")[0],
        ms(first),
        f"{ms(assumed)} ({assumed / small:.1f})",
        f"{ms(ours)} ({theirs / ours:.1f})",
        ms(_explain(stored, free, rng)),
    )


def _picks(free: Any, count: int, rng: np.random.Generator) -> list[int]:
    return (rng.choice(free, count, replace=False) * rng.choice([1, 1, -1], count)).tolist()  # type: ignore[no-any-return]


def _assume(
    client: Client, stored: Stored, free: Any, rng: np.random.Generator
) -> tuple[float, float]:
    """Medians of five random picks that have a solution, each followed by a new uf20 job."""
    pairs, small = list[tuple[float, float]](), cycle(uf20())
    while len(pairs) < ASSUME_REPEATS:
        result, seconds = stored.ask(assume=_picks(free, PICKS, rng))
        if result["assignment"]:
            pairs.append((seconds, seconds_of(client.solve, next(small))))
    assumed, plain = map(median, zip(*pairs, strict=True))
    return assumed, plain


def _explain(stored: Stored, free: Any, rng: np.random.Generator) -> float:
    """The slowest minimal conflict, of nine sets of 40 random picks that clash."""
    times: list[float] = []
    while len(times) < CLASHES:
        result, seconds = stored.ask(assume=_picks(free, 40, rng), explain=True)
        if "conflict" in result:
            assert result["conflict"]["minimal"]
            times.append(seconds)
    return max(times)


def _one_at_a_time(formula: Formula) -> tuple[float, set[int]]:
    """Test each literal of a model, and drop those that a later model does not have."""
    with Cadical300(bootstrap_with=list(formula)) as cadical:
        cadical.configure({"lucky": 0})  # As in the service. Otherwise each call repeats guesses.
        cadical.solve()
        began, forced, candidates = time.perf_counter(), set(), set(cadical.get_model())
        while candidates:
            if cadical.solve([-(literal := candidates.pop())]):
                candidates.intersection_update(cadical.get_model())
            else:
                forced.add(literal)
                cadical.add_clause([literal])
        return time.perf_counter() - began, forced


def many_solutions(port: int) -> None:
    """Random 3-SAT with 50 variables and 100 clauses, from the upload to the client's list."""
    clauses = list(uniform(50, 2.0, seed=1))
    with innsat_client.Client(f"localhost:{port}") as client:
        ours = seconds_of(lambda: client.solve(clauses, solutions=SOLUTIONS))
    with Minisat22(bootstrap_with=clauses) as minisat:
        theirs = seconds_of(lambda: list(islice(minisat.enum_models(), SOLUTIONS)))
    print_header("solutions", "innsat", "enum_models", "ratio")
    print_row(f"{SOLUTIONS:,}", ms(ours), ms(theirs), f"{ours / theirs:.2f}")


def conflict(client: Client, file: Path, limit: float) -> None:
    """`explain` on a formula that the worker has not seen. MUSx's time is without reading."""
    stored = Stored(client, file)
    with multiprocessing.Pool(1) as pool:
        try:
            theirs, size = pool.apply_async(_musx, [list(stored.formula)]).get(limit)
        except multiprocessing.TimeoutError:
            print_row(file.name, None, None, f"over {limit:g} s", None)
            return
    result, ours = stored.ask(explain=True, time_limit=limit)
    found = result.get("conflict", {})
    sizes = f"{len(found['constraints']) if found.get('minimal') else 'not minimal'}, {size}"
    print_row(file.name, sizes, ms(ours), ms(theirs), f"{ours / theirs:.2f}")


def _musx(clauses: list[list[int]]) -> tuple[float, int]:
    began = time.perf_counter()
    with MUSX(CNF(from_clauses=clauses).weighted(), verbosity=0) as musx:
        size = len(musx.compute())
    return time.perf_counter() - began, size


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, metavar="FEATURE_MODEL")
    parser.add_argument("--unsatisfiable", nargs="+", type=Path, default=[], metavar="FILE")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each conflict")
    arguments = parser.parse_args()
    with serving() as service:
        client = Client(service.port)
        if arguments.models:
            titles = "`assume` (over uf20)", "`forced` (times as fast)", "`explain`"
            print_header("model", "first question", *titles)
            for file in arguments.models:
                feature_model(client, file)
            many_solutions(service.port)
        if arguments.unsatisfiable:
            print_header("formula", "clauses in the conflicts", "innsat", "MUSx", "ratio")
            for file in arguments.unsatisfiable:
                conflict(Client(service.port), file, arguments.limit)


if __name__ == "__main__":
    main()
