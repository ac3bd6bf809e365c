"""What a checked proof costs, and whether other checkers accept it.

    python -m benchmarks.proofs FILE... [--peer "lrat-check=lrat-check {} {lrat}"]

Each unsatisfiable formula is solved by `cdcl` without a proof, and then with one, on one seed. The
saved proof is checked again by innsat's checker and by each peer, in whose command `{}` is the
formula, and `{lrat}` or `{drat}` the proof. A checker's time includes reading both files, but
innsat's leaves out starting Python. Times are wall seconds, and the last row has their sums.
"""

import argparse
import re
import tempfile
import time
from pathlib import Path

import solver
from benchmarks.peers import Peer
from benchmarks.tables import print_header, print_row
from solver.check.proofs import check_proof
from solver.formats import write
from solver.formats.unpacking.compression import chunks
from solver.problems import Formula
from solver.problems.proof import Proof

ACCEPTED = re.compile(r"^[cs] VERIFIED", re.MULTILINE)
PEER_SECONDS = 3600


def time_checkers(formula: Formula, proof: Proof, peers: list[Peer]) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        dimacs = Path(folder, "formula.cnf")
        files = {f"{{{format}}}": Path(folder, f"proof.{format}") for format in ("lrat", "drat")}
        with dimacs.open("wb") as file:
            file.writelines(write.dimacs(formula))
        for path in files.values():
            proof.save(path)

        began = time.perf_counter()
        with files["{lrat}"].open("rb") as lrat:
            check_proof(read_formula(dimacs), chunks(lrat))
        times = [time.perf_counter() - began]
        for name, command in peers:
            peer = Peer(name, [str(files.get(word, word)) for word in command])
            output = peer.run(dimacs, PEER_SECONDS)
            if not ACCEPTED.search(output.text):
                raise SystemExit(f"{name} did not accept the proof:\n{output.text[-500:]}")
            times.append(output.seconds)
        return times


def read_formula(file: Path) -> Formula:
    formula = solver.read(file, kind="cnf").problem
    assert isinstance(formula, Formula)
    return formula


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--peer", action="append", default=[], type=Peer.parse)
    parser.add_argument("--algorithm", default="cdcl", help="for the run with a proof")
    parser.add_argument("--limit", default=60, type=float, help="seconds for each run")
    arguments = parser.parse_args()
    common = {"seed": 1, "time_limit": arguments.limit}
    solver.solve([[1], [-1]], algorithm="cdcl", proof=True)  # Starts CaDiCaL's parent process.

    names = [peer.name for peer in arguments.peer]
    print_header("formula", "MB", "cdcl", "with proof", "innsat's checker", *names)
    rows = []
    for file in arguments.files:
        formula = read_formula(file)
        proved = solver.solve(formula, algorithm=arguments.algorithm, proof=True, **common)
        if not proved.proof:
            print_row(file.name, proved.status, *[None] * (3 + len(names)))
            continue
        plain = solver.solve(formula, algorithm="cdcl", **common)
        checks = time_checkers(formula, proved.proof, arguments.peer)
        rows.append([proved.proof.bytes / 1e6, plain.seconds, proved.seconds, *checks])
        print_row(file.name, *(f"{each:.2f}" for each in rows[-1]))
    print_row(f"all {len(rows)}", *(f"{sum(column):.2f}" for column in zip(*rows, strict=True)))


if __name__ == "__main__":
    main()
