"""The program that holds CaDiCaL. It runs by path, so that it starts without numpy or numba.

A message, in either direction, is a line of JSON and then `bytes` bytes of 32-bit integers.
"""

import json
import os
import sys
from array import array
from collections.abc import Sequence
from itertools import pairwise
from typing import IO, Any


def send(pipe: IO[bytes], fields: dict[str, Any], numbers: bytes = b"") -> None:
    pipe.write(json.dumps({**fields, "bytes": len(numbers)}).encode() + b"\n")
    pipe.write(numbers)
    pipe.flush()


def receive(pipe: IO[bytes]) -> tuple[dict[str, Any], memoryview]:
    line = pipe.readline()
    if not line:
        raise EOFError
    fields = json.loads(line)
    return fields, memoryview(pipe.read(fields.pop("bytes"))).cast("i")


def serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    from pysat.formula import IDPool
    from pysat.solvers import Cadical300

    setup, _ = receive(requests)
    # python-sat lets CaDiCaL add variables of its own only where it is told ours.
    pool = IDPool(start_from=setup["variables"] + 1) if setup["extend"] else None
    solver = Cadical300(sync_with=pool)
    solver.configure(setup["options"])
    while True:
        request, numbers = receive(requests)
        reply: dict[str, Any] = {}
        literals: Sequence[int] = ()
        match request["do"]:
            case "add":
                starts, added = numbers[: request["clauses"] + 1], numbers[request["clauses"] + 1 :]
                for start, end in pairwise(starts):
                    solver.add_clause(added[start:end].tolist())
            case "prefer":
                solver.set_phases(numbers.tolist())
            case "solve":
                solver.configure(request["options"])
                solver.conf_budget(request["conflicts"])
                satisfiable = solver.solve_limited(numbers.tolist())
                reply = {"satisfiable": satisfiable, **solver.accum_stats()}
                # python-sat would read the added variables too, and CaDiCaL aborts at that.
                if not setup["extend"]:
                    literals = (solver.get_model() if satisfiable else solver.get_core()) or ()
        send(replies, reply, array("i", literals).tobytes())


if __name__ == "__main__":
    try:
        serve(sys.stdin.buffer, sys.stdout.buffer)
    except (EOFError, BrokenPipeError):
        os._exit(0)  # The parent is gone, and there is no one to flush to.
