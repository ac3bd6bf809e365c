"""Requests to a service, which are repeated while it restarts."""

import os
import time
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import httpx

from solver.errors import InputError, excerpt

PAUSES = (0.1, 0.2, 0.5, 1, 2, 4, 4, 4, 4, 4)
PASSING_STATUSES = (502, 503, 504)


class ServiceError(InputError):
    def __init__(self, detail: str, status: int | None = None) -> None:
        super().__init__(detail)
        self.status = status


class Connection:
    def __init__(self, url: str) -> None:
        key = os.environ.get("INNSAT_API_KEY", "").strip()
        if not (key.isascii() and key.isprintable()):
            raise InputError("INNSAT_API_KEY has characters that no key can have.")
        try:
            self._http = httpx.Client(
                base_url=f"{url if '://' in url else f'http://{url}'}".rstrip("/") + "/v1",
                headers={"Authorization": f"Bearer {key}"} if key else None,
                timeout=httpx.Timeout(300, connect=10),
            )
        except httpx.InvalidURL as error:
            raise InputError(f"--url cannot be {excerpt(url)}: {error}.") from None
        self._has_answered = False

    def close(self) -> None:
        self._http.close()

    def json(self, method: str, path: str, **request: Any) -> Any:
        response = self._send(self._http.build_request(method, path, **request), stream=False)
        if "json" not in response.headers.get("Content-Type", ""):
            raise _refusal(response)
        return response.json()

    def download(self, path: str, **query: Any) -> Iterator[bytes]:
        request = self._http.build_request("GET", path, params=query)
        with closing(self._send(request, stream=True)) as response:
            try:
                yield from response.iter_bytes()
            except httpx.RequestError as error:
                raise ServiceError(f"The download of {path} broke off: {error}") from None

    def _send(self, request: httpx.Request, stream: bool) -> httpx.Response:
        for pause in *PAUSES, 0:
            try:
                response = self._http.send(request, stream=stream)
            except httpx.RequestError as error:
                fault = ServiceError(f"No answer from {request.url.netloc.decode()}: {error!r}.")
                if not self._has_answered:  # The address is more likely wrong than restarting.
                    break
            else:
                self._has_answered = True
                if response.is_success:
                    return response
                fault = _refusal(response)
                if fault.status not in PASSING_STATUSES:
                    break
            time.sleep(pause)
        raise fault


def _refusal(response: httpx.Response) -> ServiceError:
    response.read()
    status = response.status_code
    if not response.headers.get("Content-Type", "").startswith("application/problem+json"):
        return ServiceError(
            f"The reply is not from innsat: {status} {excerpt(response.text)}", status
        )
    advice = " Put your key in INNSAT_API_KEY." * (status == httpx.codes.UNAUTHORIZED)
    return ServiceError(response.json().get("detail", "") + advice, status)
