"""Requests that the API's tests make again and again, and what every reply must look like."""

import json
from typing import NamedTuple

from solver.formats import write
from tests.support.jobs import HOPELESS

CLAUSES = [[1, -2], [2], [-1, -3]]
SOLUTION = [1, 2, -3]
DIMACS = b"p cnf 3 3\n1 -2 0\n2 0\n-1 -3 0\n"
MISCOUNTED = DIMACS.replace(b"3 3", b"3 2")  # Read with a warning.
WCNF = b"h 1 2 0\n3 -1 0\n5 -2 0\n"
TRIANGLE = b"p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"
CSP = {
    "domains": {"a": [1, 2], "b": [1]},
    "constraints": [{"type": "all_different", "scope": ["a", "b"]}],
}
PATIENCE = 100  # A `wait` that no job of these tests should outlast.


def hopeless():
    return b"".join(write.dimacs(HOPELESS))


def accepted(reply, status=200):
    assert reply.status_code == status, reply.text
    return reply.json()


def refused(reply, status):
    """The `detail` of an error, once its form is checked."""
    error = accepted(reply, status)
    assert reply.headers["content-type"] == "application/problem+json"
    assert error.keys() - {"line"} == {"type", "title", "status", "detail"}
    assert error["status"] == status
    return error["detail"]


def queue(http, content=DIMACS, **parameters):
    return accepted(http.post("/v1/jobs", content=content, params=parameters), 202)


def solve(http, content=DIMACS, **parameters):
    return accepted(http.post("/v1/jobs", content=content, params={"wait": PATIENCE, **parameters}))


def pages(http, path, entries, **parameters):
    """Every entry of a list, by its cursors."""
    found = []
    while True:
        page = accepted(http.get(path, params=parameters))
        found += page[entries]
        if page["next"] is None:
            return found
        parameters["cursor"] = page["next"]


class Event(NamedTuple):
    event: str
    data: dict
    id: str


def events(reply):
    assert reply.headers["content-type"].startswith("text/event-stream")
    fields = {}
    for line in reply.iter_lines():
        if line and not line.startswith(":"):
            name, _, fields[name] = line.partition(": ")
        elif fields:
            yield Event(fields["event"], json.loads(fields["data"]), fields["id"])
            fields = {}
