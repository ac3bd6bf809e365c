"""Constraint problems and their values as JSON, since they have no DIMACS form."""

import json
from collections.abc import Iterator
from typing import Any

from solver.problems import Csp


def write_csp(csp: Csp) -> Iterator[bytes]:
    yield json.dumps(_document(csp)).encode() + b"\n"


def write_values(values: dict[str, Any]) -> Iterator[bytes]:
    yield f"v {json.dumps(values)}\n".encode()


def _document(csp: Csp) -> dict[str, Any]:
    constraints = [
        {"type": each.type, "scope": [csp.names[i] for i in each.scope]}
        | ({} if each.type == "all_different" else {"tuples": each.tuples})
        for each in csp.tables
    ]
    return {"domains": dict(zip(csp.names, csp.domains, strict=True)), "constraints": constraints}
