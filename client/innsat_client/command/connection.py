"""The client, with the service's replies left as they come, since the command prints them."""

from collections.abc import Iterator
from typing import Any

import httpx

from innsat_client.clients import Client, _blocking
from innsat_client.errors import Unreachable
from innsat_client.models import Json
from innsat_client.operations import Operations, _path
from innsat_client.plans import Plan, _parse


def _call(client: Operations, /, method: str, path: str, query: Json | None = None) -> Plan[Any]:
    return client._call(method, path, query)


class Connection(Client):
    call = _blocking(_call)

    def get(self, job: str, part: str = "", **query: Any) -> Json:
        reply: Json = self.call("GET", _path("jobs", job) + part, query)
        return reply

    def stop(self, job: str) -> Json:
        reply: Json = self.call("POST", f"{_path('jobs', job)}/cancel", {"assignment": False})
        return reply

    def download(self, job: str, part: str, format: str) -> Iterator[bytes]:
        path = f"/v1/{_path('jobs', job)}{part}"
        try:
            with self._http.stream("GET", path, params={"format": format}) as response:
                if not response.is_success:
                    response.read()
                    _parse(response)
                yield from response.iter_bytes()
        except httpx.RequestError as error:
            raise Unreachable(f"The download of {path} broke off: {error}") from error
