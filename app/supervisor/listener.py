"""The socket that the API listens on, opened early so that a mistake is reported at once."""

import errno
import os
import resource
import socket
from contextlib import suppress
from ipaddress import ip_address

from solver.errors import InputError
from worker.settings import Settings

BACKLOG = 4096
MAX_CLIENTS = 65_536


def listen(settings: Settings) -> socket.socket:
    host, port = settings.host, settings.port
    try:
        found = socket.getaddrinfo(host or "0.0.0.0", port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(f"The host {host!r} is not known. Choose another with --host.") from None
    family, _, _, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    if not (ip_address(address[0]).is_loopback or settings.api_keys or settings.allow_anonymous):
        raise InputError(
            f"Anyone who can reach {host} could use the service. "
            "Set INNSAT_API_KEYS, or INNSAT_ALLOW_ANONYMOUS=true if that is what you want."
        )
    try:
        return socket.create_server(address, family=family, backlog=BACKLOG)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"Port {port} is in use. Choose another with --port.") from None
        reason = os.strerror(error.errno or 0)
        raise InputError(f"Cannot listen on {host}, port {port}: {reason}.") from None


def allow_many_clients() -> None:
    """Each waiting client holds a file descriptor, and the usual soft limit is 1,024 or less."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = MAX_CLIENTS if hard == resource.RLIM_INFINITY else min(MAX_CLIENTS, hard)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))


def url_of(listener: socket.socket) -> str:
    """Where this machine reaches the socket."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
