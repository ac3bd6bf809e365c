"""redis-py's connections, made to find the primary, to check it, and to say why they failed."""

import os
import socket
from contextlib import suppress
from importlib.resources import files
from typing import Any

import redis
from redis.connection import AbstractConnection

from worker.connection import causes
from worker.connection.causes import Refused
from worker.connection.primary import Primary

CHECK = (files(__package__) / "check.lua").read_text("utf-8")
DEMOTED = ("READONLY", "UNBLOCKED", "MASTERDOWN")
PASSING = ("NOREPLICAS", "MISCONF", "BUSY")  # The server is the right one, and may still be read.


class Checked(AbstractConnection):
    def __init__(self, *, primary: Primary, **options: Any) -> None:
        super().__init__(**options)
        self._primary = primary

    def connect_check_health(self, *args: Any, **kwargs: Any) -> None:
        if self._sock:
            return
        if address := self._primary.address():
            self.host, self.port = address
        try:
            super().connect_check_health(*args, **kwargs)
            self._check()
        except redis.RedisError as error:
            self.disconnect()  # type: ignore[no-untyped-call]
            cause = causes.cause_at_connect(
                error,
                tls=isinstance(self, Tls),
                password=bool(self.password),
                first=not self._primary.has_answered,
            )
            if cause and not isinstance(error, Refused):
                raise Refused(cause) from error
            raise
        self._primary.opened(self)

    def read_response(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().read_response(*args, **kwargs)
        except redis.ResponseError as error:
            # New connections go to the new primary, or else their check names what is wrong.
            if error.status_code in (*DEMOTED, "NOPERM") or "ACL failure" in str(error):
                self._primary.reconnect(self)
            raise

    def cut(self) -> None:
        """Safe from any thread: the connection's user finds it closed, and opens it again."""
        if self.pid == os.getpid() and (open_socket := self._sock):
            with suppress(OSError):
                socket.socket.shutdown(open_socket, socket.SHUT_RDWR)  # Beneath any TLS.

    def _check(self) -> None:
        self.send_command("EVAL", CHECK, 0, check_health=False)  # type: ignore[no-untyped-call]
        try:
            lacking = super().read_response()
        except redis.exceptions.NoPermissionError as error:
            raise Refused(causes.forbidden("scripts")) from error
        except redis.ResponseError as error:
            if error.status_code in PASSING:
                return
            raise
        if lacking:
            raise Refused(causes.forbidden(lacking.decode()))


class Tcp(Checked, redis.Connection):
    pass


class Unix(Checked, redis.UnixDomainSocketConnection):
    pass


class Tls(Checked, redis.SSLConnection):
    def _wrap_socket_with_ssl(self, sock: socket.socket) -> Any:
        try:
            return super()._wrap_socket_with_ssl(sock)  # type: ignore[no-untyped-call]
        except OSError as error:
            if cause := causes.cause_in_handshake(error, first=not self._primary.has_answered):
                raise Refused(cause) from error
            raise


BY_SCHEME: dict[str, type[Tcp | Tls | Unix]] = {"redis": Tcp, "rediss": Tls, "unix": Unix}
