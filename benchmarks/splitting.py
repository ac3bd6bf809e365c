"""Time hard refutations through the service, on one thread, on two, and on two shards.

A job is timed from upload to answer, once. It needs two idle cores.
"""

import argparse
import time
from pathlib import Path

from benchmarks.service.rig import Client, dimacs, serving
from benchmarks.tables import print_header, print_row
from solver.generate import uniform

WAYS = ("threads=1", "threads=2", "shards=2")


def seconds_to_refute(client: Client, body: bytes, way: str) -> float:
    began = time.perf_counter()
    result = client.solve(body, f"seed=1&time_limit=280&{way}")
    if result["status"] != "UNSATISFIABLE":
        raise SystemExit(f"With {way}, the answer was {result['status']}.")
    return time.perf_counter() - began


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
        client = Client(service.port)
        for way in WAYS:  # So that both slots have loaded their kernels.
            seconds_to_refute(client, dimacs(uniform(200, 5.0, seed=1)), way)
        print_header("formula", "one thread, seconds", *(f"`{way}`" for way in WAYS[1:]))
        for name, body in formulas.items():
            alone, *others = (seconds_to_refute(client, body, way) for way in WAYS)
            print_row(name, f"{alone:.1f}", *(f"{alone / seconds:.2f}" for seconds in others))


if __name__ == "__main__":
    main()
