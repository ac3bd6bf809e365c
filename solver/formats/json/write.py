"""Models and their values as JSON, since they have no DIMACS form."""

import json
from collections.abc import Iterator
from typing import Any

from solver.problems import Csp


def write_csp(csp: Csp) -> Iterator[bytes]:
    assert isinstance(csp.source, bytes)
    yield csp.source + b"\n"


def write_values(values: dict[str, Any]) -> Iterator[bytes]:
    yield f"v {json.dumps(values)}\n".encode()
