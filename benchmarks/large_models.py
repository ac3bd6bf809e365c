"""How fast large models are read, loaded, flattened and checked.

    python -m benchmarks.large_models ROSTER

ROSTER is a packed instance of the shift scheduling benchmarks. It is read with data and loops, for
a tenth of its staff and for all, and then written out rule by rule. A time is the best of three.
"""

import argparse
import io
import json
import lzma
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.made_models import Document
from benchmarks.models import read
from benchmarks.planning_models import example, roster_data, written_out
from benchmarks.tables import print_header, print_row
from solver import formats
from solver.check.models import score
from solver.formats import storage
from solver.model.flattening import flatten


def seconds(call: Callable[[], object]) -> float:
    return round(min(timeit.repeat(call, number=1, repeat=3)), 3)


def measure(name: str, document: Document) -> None:
    problem, text = read(document), json.dumps(document).encode()
    dag, stored = problem.dag, b"".join(storage.encode(problem))
    calls: list[Callable[[], object]] = [
        partial(formats.read, text),
        lambda: storage.decode(io.BytesIO(stored)),
        partial(flatten, dag),
        partial(score, dag, np.zeros(dag.variables, np.int64)),
    ]
    print_row(name, dag.size, *map(seconds, calls))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("roster", type=Path)
    data = roster_data(lzma.decompress(parser.parse_args().roster.read_bytes()).decode())
    few = dict(list(data["staff"].items())[::10])
    wishes = {key: [x for x in data[key] if x[0] in few] for key in ("wishes", "dreads")}
    print_header("model", "terms", "read, s", "load, s", "flatten, s", "check, s")
    measure("a tenth of the staff", example("roster", {**data, "staff": few, **wishes}))
    measure("with data and loops", example("roster", data))
    measure("written out", plain := written_out(data))
    rules = [each["rule"] for each in plain["constraints"]]
    compiling = seconds(lambda: [compile(rule, "", "eval") for rule in rules])
    print(f"\nPython compiles the rules that are written out in {compiling} s.")


if __name__ == "__main__":
    main()
