"""How fast the kernels of inn, ann, gsat and walk are, each beside a yardstick in the same run.

    python -m benchmarks.kernels gsat="ubcsat -alg gwsat -cutoff max -timeout 0.5 -i" \\
        walk="probsat --runs 1 --maxflips 1000000"

A peer is named for the engine that it is compared with, and is taken at its own count of flips a
second. The formulas are random and past the threshold, so that no run ends early. Our times are of
whole searches, set-up included: CPU time, except for threads. Large formulas get a short schedule.
The two sides of a ratio take turns for five rounds, and the best time of each side counts.
"""

import argparse
import re
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import textbook
from benchmarks.peers import Peer
from benchmarks.tables import print_header, print_row
from solver.algorithms import parse_parameters
from solver.formats import write
from solver.generate import uniform
from solver.paper.trials import run_trial
from solver.problems import Formula
from solver.solving import run

ROUNDS = 5
LARGE = 100_000  # Literals.
SHORT_SCHEDULE = {"cooling": 0.8, "max_sweeps": 3}
MAX_PEER_SECONDS, FLIPPING_SECONDS = 10, 0.4
PEER_RATE = re.compile(r"(?:FlipsPerSecond =|flips/sec *:) *(\d+)")


def formulas() -> dict[str, Formula]:
    shares = {2: 0.5, 3: 2.5, 4: 2.5, 6: 1.0, 12: 0.2}  # Clauses a variable, by length.
    mixed = [clause for k, ratio in shares.items() for clause in uniform(2000, ratio, k, seed=k)]
    return {
        "3-SAT 250": uniform(250, 4.6),
        "3-SAT 2,000": uniform(2000, 4.4),
        "3-SAT 100,000": uniform(100_000, 4.4),
        "5-SAT 2,000": uniform(2000, 22, 5),
        "7-SAT 250": uniform(250, 95, 7),
        "mixed 2,000": Formula.of(mixed),
    }


def ratio(above: Callable[[], float], below: Callable[[], float]) -> float:
    aboves, belows = zip(*((above(), below()) for _ in range(ROUNDS)), strict=True)
    return float(min(aboves) / min(belows))


def schedule(formula: Formula) -> dict[str, Any]:
    return SHORT_SCHEDULE if len(formula.literals) > LARGE else {}


def sweep_seconds(formula: Formula) -> float:
    trial = run_trial(formula, "inn", 0, **schedule(formula))
    return trial.seconds / trial.sweeps


def wall_seconds(formula: Formula, **settings: Any) -> float:
    given = {"algorithm": "inn", "seed": 0, "trace": False, **schedule(formula), **settings}
    return run(formula, parse_parameters("cnf", formula.variables, given)).seconds


def over_textbook(formula: Formula) -> float:
    sweeps = max(3, 2_000_000 // len(formula.literals))
    plain = partial(textbook.seconds_per_sweep, formula, sweeps)
    return ratio(plain, partial(sweep_seconds, formula))


def over_single_tries(method: str, formula: Formula) -> float:
    def seconds(tries: int) -> float:
        return run_trial(formula, method, 0, tries=tries, **schedule(formula)).seconds

    return ratio(lambda: 32 * seconds(1), lambda: seconds(32))


def over_one_thread(formula: Formula) -> float:
    tries = 32 if len(formula.literals) > LARGE else 128
    one, two = (partial(wall_seconds, formula, tries=tries, threads=n) for n in (1, 2))
    return ratio(one, two)


def tracing(formula: Formula) -> float:
    return ratio(partial(wall_seconds, formula, trace=True), partial(wall_seconds, formula))


def over_peer(peer: Peer, formula: Formula) -> float:
    def ours() -> float:
        endless = {"flips_per_variable": 10**9} if peer.name == "gsat" else {}
        trial = run_trial(formula, peer.name, 0, time_limit=FLIPPING_SECONDS, **endless)
        return trial.seconds / (trial.sweeps * formula.variables)

    def theirs() -> float:
        rate = PEER_RATE.search(peer.run(file, MAX_PEER_SECONDS).text)
        if not rate:
            raise SystemExit(f"{peer.command[0]} did not say how many flips it made a second.")
        return 1 / int(rate[1])

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "formula.cnf")
        file.write_bytes(b"".join(write.dimacs(formula)))
        return ratio(theirs, ours)


def growth() -> float:
    large, small = uniform(1_000_000, 4.4), uniform(100_000, 4.4)
    return ratio(lambda: sweep_seconds(large) / 10, lambda: sweep_seconds(small))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peers", nargs="*", type=Peer.parse, metavar="ENGINE=COMMAND")
    parser.add_argument("--only", default="", help="run the rows whose names hold this text")
    arguments = parser.parse_args()
    rows: dict[str, Callable[[Formula], float]] = {
        "speed of an INN sweep, over the textbook's": over_textbook,
        "speed of 32 INN tries, over 32 single ones": partial(over_single_tries, "inn"),
        "speed of 32 ANN tries, over 32 single ones": partial(over_single_tries, "ann"),
        "speed of two threads, over one": over_one_thread,
        "time with a trace, over without": tracing,
    }
    for peer in arguments.peers:
        name = f"flips a second of {peer.name}, over {Path(peer.command[0]).name}'s"
        rows[name] = partial(over_peer, peer)

    columns = formulas()
    print_header("", *columns)
    for name, measure in rows.items():
        if arguments.only in name:
            print_row(name, *(f"{measure(formula):.2f}" for formula in columns.values()))
    if arguments.only in (name := "INN's time per literal at N = 1,000,000, over N = 100,000"):
        print(f"\n{name}: {growth():.2f}")


if __name__ == "__main__":
    main()
