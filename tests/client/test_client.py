import gzip
import io
import pickle
from itertools import islice

import numpy as np
import pytest
from innsat_client import Client, InnsatError, JobFailed, ServiceError, TraceRow
from pysat.formula import CNF, WCNF, CNFPlus

import solver
from solver.generate import uniform
from tests.support.files import CLEAN, INPUTS, zipped

FORCED = [[1, -2], [2]]
FORCED_FILE = b"p cnf 2 2\n1 -2 0\n2 0\n"
# Far past the threshold, so a local search runs until it is stopped.
ENDLESS = {"problem": list(uniform(300, 8)), "algorithm": "walk", "time_limit": 600}


def test_one_line(service):
    assert Client(service.url).solve(FORCED, algorithm="inn").assignment == [1, 2]


def test_neurons_come_with_the_result_as_they_do_from_the_solver(client):
    settings = {"algorithm": "ann", "seed": 5, "neurons": 4, "tolerance": 0}
    formula = list(uniform(30, 8))
    served = client.solve(formula, **settings).neurons
    local = solver.solve(formula, **settings).neurons
    assert served.variables == local.variables == [1, 8, 16, 23]
    assert served.sweeps == local.sweeps.tolist() == list(range(1, 3391))
    assert served.temperatures == local.temperatures.tolist()
    np.testing.assert_allclose(served.values, local.values, atol=1e-4)


def test_every_form_of_a_formula(client, tmp_path):
    path = tmp_path / "f.cnf.gz"
    path.write_bytes(gzip.compress(FORCED_FILE))
    with path.open("rb") as packed, gzip.open(path) as unpacking:
        files = [path, str(path), packed, unpacking, FORCED_FILE, io.BytesIO(FORCED_FILE)]
        arrays = [np.array(clause) for clause in FORCED]
        values = [iter(FORCED), arrays, {"clauses": FORCED}, CNF(from_clauses=FORCED)]
        for problem in *files, *values, FORCED_FILE.decode(), client.store(path):
            assert client.solve(problem, initial=[-1], trace=False).assignment == [1, 2]


def test_the_other_kinds(client):
    weighted = WCNF()
    weighted.extend([[1], [-1], [2]], weights=[5, 3, 1])
    assert client.solve(weighted).cost == 3
    assert sorted(client.solve(b"p edge 2 1\ne 1 2\n", colors=2).values) == [1, 2]
    assert client.solve({"domains": {"a": ["x"]}, "constraints": []}).values == {"a": "x"}


def test_cardinality_constraints_are_not_dropped(client):
    formula = CNFPlus()
    formula.append([[1, 2], 1], is_atmost=True)
    with pytest.raises(ValueError, match="cardinality"):
        client.solve(formula)


def test_a_result_leads_to_its_job_and_its_warnings(client):
    result = client.solve(INPUTS / "no-header.cnf", seed=5)
    job = client.job(result.job_id)
    assert "no header" in result.warnings[0]
    assert (job.name, job.parameters["seed"], job.result) == ("no-header.cnf", 5, result)
    assert job.problem.clauses == 5 and job.created_at <= job.finished_at


def test_a_large_file_is_streamed(client, tmp_path, monkeypatch):
    path = tmp_path / "large.cnf"
    path.write_bytes(b"c padding\n" * 300_000 + FORCED_FILE)
    monkeypatch.delattr(type(path).__base__, "read_bytes")
    assert client.solve(path).assignment == [1, 2]


def test_a_refusal_carries_the_detail_and_the_line(client):
    with pytest.raises(ServiceError, match="'b' is not an integer") as refusal:
        client.solve(INPUTS / "letter-in-clause.cnf")
    copy = pickle.loads(pickle.dumps(refusal.value))
    assert (copy.status, copy.line, copy.detail) == (422, 3, str(refusal.value))


def test_follow_wait_cancel_and_delete(client):
    job = client.submit(**ENDLESS)
    try:
        live = list(islice(client.trace(job), 1500))
        with pytest.raises(TimeoutError):
            client.wait(job, timeout=0.05)
    finally:
        cancelled = client.cancel(job.id)
    assert [row["sweep"] for row in live] == list(range(1, 1501))
    assert live[0].keys() == TraceRow.__annotations__.keys()
    assert (cancelled.state, len(cancelled.result.assignment)) == ("cancelled", 300)
    client.delete(job)
    with pytest.raises(ServiceError) as gone:
        client.job(job)
    assert gone.value.status == 404


def test_a_trace_ends_with_its_job(client):
    job = client.submit(ENDLESS["problem"], algorithm="gsat", flips_per_variable=20)
    assert len(list(client.trace(job))) == client.job(job).result.sweeps


def test_solve_outlasts_its_polls(connect, service):
    result = connect(service.url, poll_seconds=0.02).solve(**ENDLESS | {"time_limit": 0.2})
    assert result.stop == "time_limit"


def test_batches(client, tmp_path):
    files = {f"{i}.cnf": CLEAN for i in range(3)} | {"bad.cnf": b"p cnf 1 1\nx\n"}
    for name, content in (files | {"README.md": b"Formulas", ".hidden": b""}).items():
        (tmp_path / name).write_bytes(content)
    for given in zipped(files), tmp_path, sorted(tmp_path.glob("*.cnf")):
        batch = client.wait_batch(client.submit_batch(given, algorithm="walk"))
        assert (batch.counts["done"], batch.unsolved_fraction) == (3, 0)
        assert [(each.name, each.line) for each in batch.refused] == [("bad.cnf", 2)]
    assert client.batch(batch.id) == batch


@pytest.mark.parametrize("connect", [Client], indirect=True)
def test_keys_pages_and_cancelling_before_a_result(connect, start_api):
    api = start_api(api_keys="a-key-that-is-long-enough", max_upload_bytes=100_000)
    with pytest.raises(ServiceError) as refusal:
        connect(api.url).jobs()
    assert refusal.value.status == 401

    client = connect(api.url, api_key="a-key-that-is-long-enough\n", retries=0)
    batch = client.submit_batch(zipped({f"{i}.cnf": CLEAN for i in range(120)}))
    assert {job.id for job in client.jobs(batch=batch, state="queued")} == set(batch.jobs)
    assert [job.name for job in client.jobs(name="119.")] == ["119.cnf"]
    assert (len(client.batches()), client.batches(name="no such name")) == (1, [])
    assert client.cancel_batch(batch).counts["cancelled"] == 120

    client.cancel(client.submit(FORCED, idempotency_key="again"))
    with pytest.raises(JobFailed, match="cancelled"):
        client.solve(FORCED, idempotency_key="again")
    with pytest.raises(InnsatError, match="INNSAT_MAX_UPLOAD_BYTES"):
        client.solve(b"c" * 20_000_000)


def test_a_pysat_weight_is_any_whole_number(client, monkeypatch):
    formula = WCNF()
    formula.extend([[1], [-1], [2]], weights=[5, 2.0, None])
    assert client.solve(formula).cost == 2
    with monkeypatch.context() as patched:
        patched.setattr("innsat_client.bodies.MAX_JSON_NUMBERS", 0)
        assert client.solve(formula).cost == 2
    formula.append([2], weight=2.5)
    with pytest.raises(ServiceError, match=r"^`soft\[2\]\[0\]` is 2.5"):
        client.solve(formula)


def test_a_problem_is_changed_and_planned_again(client):
    model = {"data": {"least": 1}, "domains": {"a": [1, 2, 3], "b": [1, 2, 3]}}
    model["constraints"] = [{"name": "low", "rule": "a >= least"}]
    first = client.solve(model, data={"least": 2}, initial={"a": 2, "b": 3})
    second = client.solve(after=first, data={"least": 3}, fewest_changes=True)
    assert (second.values, second.changed) == ({"a": 3, "b": 3}, ["a"])
    assert client.store(client.job(second.job_id).problem, drop=["low"]).clauses == 0
