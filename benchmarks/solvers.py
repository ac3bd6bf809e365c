"""CNF: how many formulas `auto` solves in a time limit, beside other solvers.

    python -m benchmarks.solvers random/ structured/ --peer "kissat=kissat -q" --plot cactus.png

Each folder is a family. innsat is timed from the upload to the answer, through a real service.
A peer gets a clean copy of the formula and is timed as a process. Each runs on one thread, and
every model is checked. PAR-2 is the mean time, with twice the limit for a formula not solved.
"""

import argparse
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean
from tempfile import NamedTemporaryFile
from typing import NamedTuple, TypeAlias

import numpy as np

from benchmarks.peers import Peer
from benchmarks.service.rig import Client, dimacs, serving
from benchmarks.tables import print_header, print_row
from solver.check.assignments import score
from solver.formats import read


class Answer(NamedTuple):
    status: str
    model: list[int]
    seconds: float
    engine: str = ""


Contender: TypeAlias = Callable[[Path, float], Answer]
Times: TypeAlias = dict[str, float | None]  # By contender; None where it gave no answer in time.


def ask_service(port: int, query: str, file: Path, limit: float) -> Answer:
    began = time.perf_counter()
    result = Client(port).solve(file.read_bytes(), f"time_limit={limit}&{query}")
    seconds = time.perf_counter() - began
    return Answer(result["status"], result["assignment"], seconds, result["engine"])


def ask_peer(peer: Peer, file: Path, limit: float) -> Answer:
    with NamedTemporaryFile(suffix=".cnf") as clean:
        Path(clean.name).write_bytes(dimacs(read(file).problem))
        output = peer.run(Path(clean.name), limit)
    lines = output.text.splitlines()
    status = next((line[2:].strip() for line in lines if line.startswith("s ")), "UNKNOWN")
    model = [int(word) for line in lines if line.startswith("v ") for word in line.split()[1:]]
    return Answer(status, model, output.seconds)


def is_model(file: Path, literals: list[int]) -> bool:
    formula = read(file).problem
    values = np.zeros(formula.variables, np.uint8)
    values[[literal - 1 for literal in literals if 0 < literal <= formula.variables]] = 1
    return score(formula, values).unsatisfied == 0


def race(contenders: dict[str, Contender], limit: float, file: Path) -> Times:
    answers = {name: ask(file, limit) for name, ask in contenders.items()}
    claims = {name: each.model for name, each in answers.items() if each.status == "SATISFIABLE"}
    right = {name for name, model in claims.items() if is_model(file, model)}
    refuting = {name for name, each in answers.items() if each.status == "UNSATISFIABLE"}
    for name in claims.keys() - right | (refuting if right else set()):
        print(f"WRONG ANSWER from {name} on {file}", file=sys.stderr)
    times = {
        name: each.seconds if name in (right or refuting) and each.seconds <= limit else None
        for name, each in answers.items()
    }
    cells = [f"{name} {'-' if each is None else f'{each:.2f}'}" for name, each in times.items()]
    print(file.name, f"({answers['innsat'].engine})", *cells, sep="  ", file=sys.stderr)
    return times


def print_table(families: dict[str, list[Times]], names: list[str], limit: float) -> None:
    print_header("family: solved (PAR-2, s)", "formulas", *names)
    everything = [times for family in families.values() for times in family]
    for family, races in {**families, "all": everything}.items():
        cells = []
        for name in names:
            solved = [seconds for times in races if (seconds := times[name]) is not None]
            par2 = fmean(solved + [2 * limit] * (len(races) - len(solved)))
            cells.append(f"{len(solved)} ({par2:.3g})")
        print_row(family, len(races), *cells)


def plot_cactus(families: dict[str, list[Times]], names: list[str], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.6 * len(families), 3.2), layout="constrained")
    panels = figure.subplots(1, len(families), sharey=True, squeeze=False)[0]
    for panel, (family, races) in zip(panels, families.items(), strict=True):
        for name in names:
            solved = sorted(seconds for times in races if (seconds := times[name]) is not None)
            panel.plot(range(1, len(solved) + 1), solved, marker=".", label=name)
        panel.set(title=family, xlabel=f"solved, of {len(races)}", yscale="log")
        panel.set_xlim(0, len(races) + 1)
    panels[0].set_ylabel("seconds")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right upper")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--peer", action="append", type=Peer.parse, metavar="name=command")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each formula")
    parser.add_argument("--query", default="seed=1", help="innsat's parameters, as in a URL")
    parser.add_argument("--jobs", type=int, choices=(1, 2), default=1, help="formulas at once")
    parser.add_argument("--plot", type=Path, help="where to save a cactus plot")
    options = parser.parse_args()

    with serving() as service, ThreadPoolExecutor(options.jobs) as pool:
        contenders: dict[str, Contender] = {
            "innsat": partial(ask_service, service.port, options.query),
            **{peer.name: partial(ask_peer, peer) for peer in options.peer or ()},
        }
        run = partial(race, contenders, options.limit)
        started = {
            each.name: pool.map(run, sorted(each.glob("*.cnf*"))) for each in options.folders
        }
        families = {family: list(races) for family, races in started.items()}
    print_table(families, list(contenders), options.limit)
    if options.plot:
        plot_cactus(families, list(contenders), options.plot)


if __name__ == "__main__":
    main()
