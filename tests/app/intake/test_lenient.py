"""Input with two readings is refused by default and read under `lenient`, by every way in."""

import json

import pytest
from innsat_client import Client, InnsatError

import solver
from solver.errors import InputError
from tests.support.api import accepted, refused

LOOP = {"edges": [[1, 2], [2, 2]]}
FILE = json.dumps(LOOP).encode()
ADVICE = "set `lenient` to drop self-loops"
WARNING = "With `lenient`, innsat chose to drop self-loops."


@pytest.mark.parametrize(
    "way",
    [
        lambda options: {"content": FILE, "params": options},
        lambda options: {"files": {"file": FILE}, "data": options},
        lambda options: {"json": LOOP | options},
    ],
)
@pytest.mark.parametrize(("route", "status"), [("/v1/jobs", 202), ("/v1/problems", 201)])
def test_over_http(user, way, route, status):
    assert ADVICE in refused(user.post(route, **way({})), 422)
    [warning] = accepted(user.post(route, **way({"lenient": True})), status)["warnings"]
    assert warning.endswith(WARNING)
    assert "`strict`" in refused(user.post(route, **way({"lenient": True, "strict": True})), 422)


def test_in_a_batch(user):
    files = [("file", ("loop.json", FILE)), ("file", ("sound.cnf", b"p cnf 1 1\n1 0\n"))]
    [refusal] = accepted(user.post("/v1/batches", files=files), 202)["refused"]
    assert ADVICE in refusal["detail"]
    assert not accepted(user.post("/v1/batches?lenient=true", files=files), 202)["refused"]


def test_in_the_client(service):
    with Client(service.url) as client:
        with pytest.raises(InnsatError, match=ADVICE):
            client.store(LOOP)
        assert client.solve(client.store(LOOP, lenient=True)).status == "SATISFIABLE"
        assert client.solve(FILE, lenient=True).warnings[0].endswith(WARNING)


def test_in_the_library():
    with pytest.raises(InputError, match=ADVICE):
        solver.solve(LOOP)
    with pytest.warns(solver.InputWarning, match=WARNING):
        assert solver.solve(LOOP, lenient=True, colors=2).status == "SATISFIABLE"
    kept = solver.read(LOOP, lenient=True)
    assert solver.read(kept) == kept
