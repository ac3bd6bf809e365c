"""MaxSAT: how near each solver comes to the best known cost in a time limit, and what is proved.

    python -m benchmarks.maxsat FOLDER "nuwls=nuwls {} 1" --rc2 5

FOLDER holds WCNF files and plain CNF files (every clause soft), packed or not. It may hold
`best.tsv` with the columns file, cost and status, or `known.tsv` with the columns file and known.
A file scores (best + 1) / (cost + 1), or 0 with no solution, as in the MaxSAT Evaluations; best
is the least cost listed or found in this run. Every cost is recounted from the assignment. Peers
get the file as WCNF with a top weight, and answer with a `v` line; `o 0` alone is believed,
because NuWLS prints nothing more then.

Solvers run one at a time on one thread. Where the optimum is listed or proved, each peer first has
a twentieth of the limit, and has the whole only if it fell short: more time could change nothing.
RC2 is python-sat's, run as `rc2 -a -l full -m -x`. Its time includes starting Python and reading
the file, and ours does not. A bound above any cost that is listed or found stops the benchmark.
"""

import argparse
import csv
import shlex
import sys
import tempfile
from pathlib import Path
from statistics import fmean

import numpy as np

import solver
from benchmarks.peers import Output, Peer
from benchmarks.tables import print_header, print_row
from solver.check.assignments import score
from solver.formats import read, write
from solver.problems import Problem

GLANCE = 1 / 20
RC2 = Peer("RC2", [sys.executable, *shlex.split("-m pysat.examples.rc2 -a -l full -m -x {}")])


def run_peer(peer: Peer, problem: Problem, limit: float) -> Output:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "problem.wcnf")
        file.write_bytes(b"".join(write.dimacs(problem)))
        return peer.run(file, limit)


def cost_by(peer: Peer, problem: Problem, limit: float) -> int | None:
    lines = run_peer(peer, problem, limit).text.splitlines()
    bits = "".join(line[2:].strip() for line in lines if line.startswith("v "))
    if len(bits) != problem.variables:
        return 0 if "o 0" in (line[:3] for line in lines) else None
    unsatisfied, cost = score(problem, np.array(list(bits), np.uint8))
    return None if unsatisfied else cost


def best_effort(peer: Peer, problem: Problem, limit: float, optimum: int | None) -> int | None:
    if optimum is not None and cost_by(peer, problem, limit * GLANCE) == optimum:
        return optimum
    return cost_by(peer, problem, limit)


def proof_by_rc2(problem: Problem, limit: float) -> tuple[int | None, str | None]:
    """The optimum and the seconds, if RC2 proves one in time."""
    output = run_peer(RC2, problem, limit)
    costs = [int(line[2:]) for line in output.text.splitlines() if line.startswith("o ")]
    return (costs[0], f"{output.seconds:.2f}") if costs else (None, None)


def listed_costs(folder: Path) -> dict[str, tuple[int, bool]]:
    """Each file's best known cost, and whether that is the optimum."""
    listed = {}
    for path in folder.glob("*.tsv"):
        for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t"):
            if cost := row.get("cost") or row.get("known"):
                listed[row["file"]] = int(cost), row.get("status") == "optimum"
    return listed


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("peers", nargs="*", type=Peer.parse, metavar="name=command")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each file")
    parser.add_argument("--rc2", type=float, metavar="SECONDS", help="time RC2's proofs too")
    parser.add_argument("--seed", type=int, default=1)
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    listed, limit = listed_costs(options.folder), options.limit
    names = ["innsat", *(peer.name for peer in options.peers)]
    print_header("file", "best known", *names, "bound", "proof, s", "RC2's proof, s")
    scores, proofs = [], []
    for file in sorted(options.folder.glob("*cnf*")):
        known, optimal = listed.get(file.name, (None, False))
        problem = read(file, kind="wcnf").problem
        result = solver.solve(problem, time_limit=limit, seed=options.seed, trace=False)
        proved = result.status == "OPTIMUM"
        optimum = int(result.cost or 0) if proved else known if optimal else None
        costs = [result.cost if result.unsatisfied == 0 else None]
        costs += [best_effort(peer, problem, limit, optimum) for peer in options.peers]
        by_rc2, rc2_seconds = proof_by_rc2(problem, options.rc2) if options.rc2 else (None, None)
        best = min((cost for cost in [known, by_rc2, *costs] if cost is not None), default=None)
        if best is not None and (result.bound or 0) > best:
            raise SystemExit(f"{file.name}: a bound of {result.bound} is above a cost of {best}")
        scores.append([0 if cost is None else ((best or 0) + 1) / (cost + 1) for cost in costs])
        proofs.append((proved, by_rc2 is not None))
        seconds = f"{result.seconds:.2f}" if proved else None
        print_row(file.name, known, *costs, result.bound, seconds, rc2_seconds)
    means = (f"{fmean(each):.4f}" for each in zip(*scores, strict=True))
    ours, rc2s = map(sum, zip(*proofs, strict=True))
    print_row("**mean score, and proofs**", "", *means, "", ours, rc2s if options.rc2 else None)


if __name__ == "__main__":
    main()
