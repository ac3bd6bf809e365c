"""Which other sites' pages may drive the service through a browser: only those that are listed.

Where no API keys are set, the rest must be refused. Such a page either sends its own Origin, or has
pointed its own name at this machine (DNS rebinding) and so sends its own Host.
"""

from functools import lru_cache
from ipaddress import ip_address
from urllib.parse import urlsplit

from fastapi import FastAPI
from starlette.datastructures import Headers
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from app.errors import error_reply
from solver.errors import excerpt
from worker.settings import Settings


def allow_origins(app: FastAPI, settings: Settings) -> None:
    app.add_middleware(
        CORSMiddleware,
        allow_origins=settings.allowed_origins,
        allow_methods=["*"],
        allow_headers=["*"],
        allow_private_network=True,
        expose_headers=["*"],
    )


class RefuseForeignPages:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._names = {_name(host) or host for host in (settings.host, *settings.allowed_hosts)}
        self._origins = settings.allowed_origins
        self._on_a_network = settings.allow_anonymous
        self._is_ours = lru_cache(maxsize=64)(self._judge)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        objection = self._objection(Headers(scope=scope)) if scope["type"] == "http" else None
        await (error_reply(403, objection) if objection else self._app)(scope, receive, send)

    def _objection(self, headers: Headers) -> str | None:
        host, origin = headers.get("host", "localhost"), headers.get("origin")
        if not self._is_ours(host):
            return (
                f"This service does not answer to the Host {excerpt(host)}. "
                "Add the name to INNSAT_ALLOWED_HOSTS, or set INNSAT_API_KEYS."
            )
        if origin is None or origin in self._origins or "*" in self._origins:
            return None
        if origin.lower().partition("://")[2] != host.lower():
            return (
                f"A page from the Origin {excerpt(origin)} may not use this service. "
                "Open the service's own page, or add the origin to INNSAT_ALLOWED_ORIGINS."
            )
        return None

    def _judge(self, host: str) -> bool:
        """Nobody on the internet can own an address, or a name without a dot such as `api`."""
        name = _name(host)
        if not name:
            return False
        if {name, "*"} & self._names or name.rpartition(".")[2] == "localhost":
            return True
        try:
            return ip_address(name).is_loopback or self._on_a_network
        except ValueError:
            return self._on_a_network and "." not in name


def _name(host: str) -> str | None:
    """A host without its port or brackets, in lower case."""
    try:
        return urlsplit(f"//{host}").hostname
    except ValueError:
        return None
