"""`innsat serve` as a whole, under the signals that people and machines send it."""

import os
import signal
import socket
import sys
from contextlib import suppress

import httpx
import pytest

from solver.generate import uniform
from tests.support.jobs import await_job, long_job, new_job, running, submit
from tests.support.service import Command, eventually, is_alive
from worker.errors import Unavailable
from worker.model import ANONYMOUS


def await_answer(service):
    def answers():
        with suppress(httpx.TransportError):
            return service.http.get("/v1/jobs").status_code == 200

    eventually(answers)


def test_no_job_is_lost_whatever_is_killed(start_service):
    service = start_service(workers=1, lease_seconds=2, max_attempts=9)
    store = service.store
    endless = submit(store, long_job())
    await_job(store, endless, running())
    accepted = [
        service.http.post("/v1/jobs", json={"clauses": [[1]]}).json()["id"] for _ in range(3)
    ]

    for name in "store", "api", "worker":
        service.kill(name)
    await_answer(service)
    attempts = await_job(store, endless, lambda job: job.attempts > 1).attempts

    family = service.command.family()
    service.command.popen.kill()
    if sys.platform == "linux":
        eventually(lambda: not any(map(is_alive, family)))
    service.restart()
    assert not any(map(is_alive, family))
    await_job(store, endless, lambda job: job.attempts > attempts or job.state == "queued")
    store.jobs.cancel(ANONYMOUS, endless)
    assert [await_job(store, each).result.status for each in accepted] == ["SATISFIABLE"] * 3

    # Ctrl-C, while an engine has a process of its own.
    searching = submit(store, new_job(uniform(2000, 4.5, seed=1), {"algorithm": "cdcl"}))
    await_job(store, searching, lambda _: store.traces.read(ANONYMOUS, searching).rows.size)
    family = service.command.family()
    os.killpg(service.command.popen.pid, signal.SIGINT)
    assert service.command.popen.wait() == 0
    eventually(lambda: not any(map(is_alive, family)))
    assert service.command.events(state="queued", reason="its worker is shutting down")
    assert "Traceback" not in service.command.output
    with pytest.raises(Unavailable):
        store.jobs.page(ANONYMOUS)


def test_the_printed_command_is_for_this_service(service):
    assert f"'{service.url}/v1/jobs?wait=30'" in service.command.output


def test_the_store_is_only_on_a_private_socket(service):
    connections = service.child("store").net_connections("inet")
    assert connections == []
    assert service.data_dir.stat().st_mode & 0o077 == 0


def refusal(tmp_path, command="serve", **settings):
    given = {"port": 0, "data_dir": tmp_path / "data", **settings}
    attempt = Command.innsat(command, tmp_path / "log", **given)
    try:
        assert attempt.popen.wait(120) == 1
    finally:
        attempt.kill()
    (line,) = attempt.output.splitlines()
    return line


def test_a_taken_port_gets_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is in use" in refusal(tmp_path, port=port)


def test_a_data_folder_in_use_gets_one_line(tmp_path, service):
    assert "is in use by another innsat" in refusal(tmp_path, data_dir=service.data_dir)
    assert service.http.get("/readyz").status_code == 200


def test_a_half_alone_needs_a_store(tmp_path):
    assert "Set INNSAT_REDIS_URL" in refusal(tmp_path, "worker")
