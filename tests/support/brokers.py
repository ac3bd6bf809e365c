"""The system's own Redis, for what the embedded server does not stand for."""

import select
import shutil
import socket
import threading
from contextlib import contextmanager, suppress
from socketserver import ThreadingTCPServer
from typing import NamedTuple

import pytest
import redis

from tests.support.service import Command, environment
from worker.queue import QUEUE, celery_app

needs_redis = pytest.mark.skipif(not shutil.which("redis-server"), reason="install redis-server")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def redis_server(folder, *command):
    arguments = [*map(str, command), "--bind", "127.0.0.1", "--dir", str(folder)]
    server = Command(arguments, folder / "redis.log", environment())
    try:
        server.await_output("Ready to accept connections|Sentinel ID is")
        yield server
    finally:
        server.kill()


class Node(NamedTuple):
    command: Command
    port: int
    client: redis.Redis


@contextmanager
def redis_node(folder, *options, configuration=None):
    """A server on a port and in a folder of its own. Its client logs in as the default user."""
    port = free_port()
    home = folder / str(port)
    home.mkdir()
    (home / "conf").write_text(configuration or "")
    command = ["redis-server", home / "conf", "--port", port, *options]
    with redis_server(home, *command) as server, redis.Redis("127.0.0.1", port) as client:
        yield Node(server, port, client)


class Endpoint(ThreadingTCPServer):
    """The one address of a hosted Redis. Moving it leaves the open connections where they are."""

    daemon_threads = True

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), None)
        self.target = target
        self.url = f"redis://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, args=[0.01]).start()

    def finish_request(self, client, _):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.target)) as server:
            other = {client: server, server: client}
            while data := (ready := select.select(other, [], [])[0][0]).recv(65_536):
                other[ready].sendall(data)

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


def take_message(store):
    """The next message of the queue, fetched as a worker would, if there is one."""
    with celery_app(store.link) as celery, celery.connection() as connection:
        return connection.default_channel.basic_get(QUEUE, no_ack=True)
