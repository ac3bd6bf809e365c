"""What can be tried of the Docker files without a Docker engine."""

import json
import re
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
import yaml

from tests.support.brokers import free_port, needs_redis, redis_server
from tests.support.service import COLD_START_PATIENCE, Command, environment

ROOT = Path(__file__).parents[1]
COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_the_compose_file_meets_its_schema():
    schema = ["--builtin-schema", "vendor.compose-spec"]
    subprocess.run([sys.executable, "-m", "check_jsonschema", *schema, COMPOSE], check=True)


def test_only_the_api_is_published_and_only_on_loopback():
    published = {name: each["ports"] for name, each in SERVICES.items() if "ports" in each}
    assert published == {"api": ["127.0.0.1:${INNSAT_PORT:-8000}:8000"]}
    assert SERVICES["api"]["environment"]["INNSAT_PORT"] == "8000"


def test_the_api_and_the_workers_share_their_blobs():
    for name in "api", "worker":
        assert SERVICES[name]["volumes"] == ["blobs:/data"]
        assert SERVICES[name]["environment"]["INNSAT_BLOB_URL"].startswith("/data/")


@needs_redis
@pytest.mark.parametrize(("reply", "healthy"), [(b"+PONG", True), (b"-LOADING the data", False)])
def test_redis_is_not_healthy_while_it_loads(reply, healthy):
    _, *check = SERVICES["redis"]["healthcheck"]["test"]
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = ["-h", "127.0.0.1", "-p", str(server.getsockname()[1])]
        with subprocess.Popen([check[0], *address, *check[1:]]) as cli, server.accept()[0] as asker:
            asker.recv(100)
            asker.sendall(reply + b"\r\n")
            assert (cli.wait() == 0) == healthy


@needs_redis
def test_the_compose_commands_solve_a_job_and_pass_the_health_check(tmp_path):
    redis_port, api_port = free_port(), free_port()

    def start(name):
        program, *arguments = SERVICES[name]["command"]
        variables = environment() | {
            variable: value.replace("redis:6379", f"127.0.0.1:{redis_port}").replace(
                "/data", str(tmp_path)
            )
            for variable, value in SERVICES[name]["environment"].items()
        }
        variables |= {"INNSAT_HOST": "127.0.0.1", "INNSAT_PORT": str(api_port)}
        installed = Path(sys.executable).with_name(program)
        command = Command([installed, *arguments], tmp_path / f"{name}.log", variables)
        running.callback(command.kill)
        return command

    with ExitStack() as running:
        command = SERVICES["redis"]["command"]
        running.enter_context(redis_server(tmp_path, *command, "--port", redis_port))
        start("worker")
        url = start("api").await_output(r"starting at (\S+)")[1]
        job = httpx.post(
            f"{url}/v1/jobs?wait=300", json={"clauses": [[1, -2], [2]]}, timeout=COLD_START_PATIENCE
        ).json()
        assert job["result"]["assignment"] == [1, 2]

        _, *check = json.loads(re.search(r"HEALTHCHECK[^[]*(\[.*\])", DOCKERFILE)[1])
        subprocess.run([sys.executable, *check], env=environment(port=api_port), check=True)
