"""Every feature through every interface, on a small input and on one ten times as large.

    python -m benchmarks.features [PATTERN ...] --seed 1

Each cell has the seconds for the small input and for the large one, from the file to the whole
answer. Every input is easy, so a time that grows more than tenfold shows a fault. Each cell's
inputs are made afresh from the seed, after an untimed one, so that no cache helps. The peer is a
solver of python-sat in this process, and its time leaves out reading the file.
"""

import argparse
import gzip
import json
import subprocess
from collections.abc import Callable
from fnmatch import fnmatch
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from urllib.parse import urlencode

import numpy as np
from innsat_client import Client
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import Solver

import solver
from app.supervisor.watch import INNSAT
from benchmarks import made_problems as made
from benchmarks.made_problems import Rng
from benchmarks.service.rig import dimacs, seconds_of, serving
from benchmarks.tables import print_header, print_row
from solver.problems import HARD, Formula, Graph

SIZE, PATIENCE, BATCH_SEEDS = 1_000, 60, "1,2,3,4"


def formula(rng: Rng, size: int) -> bytes:
    return dimacs(made.random(rng, size, 3))


def as_json(rng: Rng, size: int) -> bytes:
    return json.dumps({"clauses": list(made.random(rng, size, 3))}).encode()


def chain(rng: Rng, size: int) -> bytes:
    order = (rng.permutation(size) + 1).tolist()
    return dimacs(Formula.of([order[:1], *([-a, b] for a, b in pairwise(order)), [-order[-1]]]))


def rules(rng: Rng, size: int, last: int = 1) -> bytes:
    names = [f"x{i}" for i in rng.permutation(size)]
    links = (f"implies({a} == 1, {b} == 1)" for a, b in pairwise(names))
    listed = [{"rule": each} for each in (f"{names[0]} == 1", *links, f"{names[-1]} == {last}")]
    return json.dumps({"domains": dict.fromkeys(names, (0, 1, 2)), "constraints": listed}).encode()


def graph(rng: Rng, size: int) -> bytes:
    edges = np.unique(np.sort(rng.integers(size, size=(3 * size, 2), dtype=np.int32)), axis=0)
    return dimacs(Graph(size, edges[edges[:, 0] != edges[:, 1]]))


def opb(rng: Rng, size: int) -> bytes:
    threes = np.abs(made.random(rng, size, 1).literals).reshape(-1, 3)
    rows = "".join(f"+1 x{a} +2 x{b} +1 x{c} >= 2 ;\n" for a, b, c in threes)
    return f"* #variable= {size} #constraint= {size}\n{rows}".encode()


def qubo(rng: Rng, size: int) -> bytes:
    triples = [[i, (i + step) % size, rng.normal()] for i in range(size) for step in (0, 1, 7)]
    return json.dumps({"qubo": triples}).encode()


def by_cadical(problem: Any) -> None:
    with Solver("cadical195", list(problem)) as peer:
        peer.solve()


def by_enumeration(problem: Any) -> None:
    with Solver("cadical195", list(problem)) as peer:
        list(islice(peer.enum_models(), 100))


def by_rc2(problem: Any) -> None:
    weighted = WCNF()
    for clause, weight in zip(problem.formula, problem.weights.tolist(), strict=True):
        weighted.append(clause, None if weight == HARD else weight)
    with RC2(weighted) as peer:
        peer.compute()


class Feature(NamedTuple):
    make: Callable[[Rng, int], bytes]
    parameters: dict[str, Any] = {}  # noqa: RUF012
    peer: Callable[[Any], None] | None = None


FEATURES = {
    "DIMACS": Feature(formula, peer=by_cadical),
    "DIMACS in gzip": Feature(lambda *x: gzip.compress(formula(*x)), peer=by_cadical),
    "clauses in JSON": Feature(as_json, peer=by_cadical),
    "MaxSAT": Feature(lambda rng, size: dimacs(made.groups(rng, size // 20, 5)), peer=by_rc2),
    "graph": Feature(graph, {"colors": 4}),
    "model": Feature(rules),
    "OPB": Feature(opb),
    "QUBO": Feature(qubo, {"algorithm": "sa", "sweeps": 100}),
    "assume": Feature(formula, {"assume": "1 -2 3"}, by_cadical),
    "forced": Feature(formula, {"forced": True}),
    "solutions": Feature(formula, {"solutions": 100}, by_enumeration),
    "samples": Feature(formula, {"samples": 20}),
    "explain clauses": Feature(chain, {"explain": True}),
    "explain rules": Feature(lambda rng, size: rules(rng, size // 4, last=0), {"explain": True}),
    "proof": Feature(chain, {"proof": True}, by_cadical),
    "change": Feature(formula, {"add": {"clauses": [[1, 2], [-3]]}}),
    "batch": Feature(formula, {"seed": BATCH_SEEDS}),
}


def interfaces(name: str, url: str, client: Client) -> dict[str, Callable[..., object] | None]:
    def curl(file: Path, **parameters: Any) -> None:
        route = "batches" if name == "batch" else "jobs"
        target = f"{url}/v1/{route}?{urlencode(_as_text(parameters) | {'wait': PATIENCE})}"
        reply = json.loads(_output("curl", "-sf", "--data-binary", f"@{file}", target))
        assert reply.get("finished") or reply["state"] == "done", reply
        if parameters.keys() & {"solutions", "samples"}:
            _output("curl", "-sf", f"{url}/v1/jobs/{reply['id']}/solutions?format=csv")

    def command(file: Path, **parameters: Any) -> None:
        given = _as_text(parameters) | (
            {"proof": file.with_suffix(".lrat")} if "proof" in parameters else {}
        )
        flags = (
            f"--{key}" if value is True else f"--{key}={value}" for key, value in given.items()
        )
        assert _output(*INNSAT, "solve", file, *flags)

    def batch(file: Path, **parameters: Any) -> None:
        assert client.batch(client.submit_batch(file, wait=PATIENCE, **parameters)).finished

    if name == "batch":
        return {"curl": curl, "client": batch, "command": None, "library": None}
    return {"curl": curl, "client": client.solve, "command": command, "library": solver.solve}


def _as_text(parameters: dict[str, Any]) -> dict[str, Any]:
    return {key: json.dumps(x) if isinstance(x, dict) else x for key, x in parameters.items()}


def _output(*words: Any) -> bytes:
    return subprocess.run(words, stdout=subprocess.PIPE, check=False).stdout


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("patterns", nargs="*", default=["*"], help="of the features to time")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)

    def cell(feature: Feature, timed: Callable[[Path], float]) -> str:
        times = []
        for size in SIZE // 2, SIZE, 10 * SIZE:
            file.write_bytes(feature.make(rng, size))
            times.append(timed(file))
        return f"{times[1]:.3f}, {times[2]:.3f}"

    print_header("feature", "curl", "client", "command", "library", "peer")
    with serving() as service, TemporaryDirectory() as folder:
        url, file = f"http://127.0.0.1:{service.port}", Path(folder, "problem")
        client = Client(url)
        for name, feature in FEATURES.items():
            if not any(fnmatch(name, pattern) for pattern in options.patterns):
                continue
            cells = [
                ask and cell(feature, partial(seconds_of, partial(ask, **feature.parameters)))
                for ask in interfaces(name, url, client).values()
            ]
            peer = feature.peer and cell(feature, partial(_peer_seconds, feature.peer))
            print_row(name, *cells, peer)


def _peer_seconds(peer: Callable[[Any], None], file: Path) -> float:
    return seconds_of(peer, solver.read(file).problem)


if __name__ == "__main__":
    main()
