"""Solve files on a service. It writes the text of each answer, so that is the same as here."""

import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import httpx

from app.cli.solving.answers import Answer, Request, stopped
from app.cli.solving.connection import Connection, ServiceError
from app.cli.solving.display import Display, Standing
from app.cli.solving.interrupts import Interrupts
from solver.errors import InputError
from solver.problems.proof import format_of

POLL_SECONDS = 0.25
FILES_AHEAD = 64  # Enough to keep the workers busy, and few enough to cancel quickly.


class Remote:
    def __init__(self, request: Request, interrupts: Interrupts, url: str) -> None:
        self._request, self._interrupts, self._service = request, interrupts, Connection(url)
        self._ahead: dict[int, str | Exception] = {}  # A job's path, or why a file has no job.

    def solve(self, position: int, display: Display) -> Answer:
        display.stage("uploading")
        self._submit_from(position)
        submitted = self._ahead.pop(position, None)
        if isinstance(submitted, Exception):
            raise submitted
        job = submitted and self._follow(submitted, display)
        if job and job["state"] == "failed":
            raise InputError(f"The job {job['id']} failed: {job['error']}")
        if not job or not job["result"]:
            return stopped("before the search began")
        self._download(job)
        of_job = {"seed": job["parameters"]["seed"], "warnings": job["warnings"], "job": job["id"]}
        return Answer(job["result"] | of_job, partial(self._details, job), partial(self._text, job))

    def close(self) -> None:
        """Cancel the jobs whose answers will not be printed."""
        with suppress(ServiceError):
            while self._ahead:
                if isinstance(path := self._ahead.popitem()[1], str):
                    self._service.json("POST", f"{path}/cancel", params={"assignment": False})
        self._service.close()

    def _submit_from(self, position: int) -> None:
        """Later files are sent early, so that they run side by side."""
        files = self._request.files
        while len(self._ahead) < FILES_AHEAD and not self._interrupts.event.is_set():
            following = position + len(self._ahead)
            if following == len(files):
                return
            try:
                self._ahead[following] = self._submit(files[following])
            except (InputError, OSError) as error:
                is_full = getattr(error, "status", None) == httpx.codes.TOO_MANY_REQUESTS
                if is_full and self._ahead and files[following] != "-":
                    return  # There will be room once one of our own jobs has ended.
                self._ahead[following] = error

    def _submit(self, file: str) -> str:
        request = self._request
        fields = {"kind": request.kind, "strict": request.strict, **request.parameters}
        fields["lenient"] = request.lenient
        with nullcontext(sys.stdin.buffer.read()) if file == "-" else Path(file).open("rb") as sent:
            # A pipe could not be read again for a second try.
            content = sent if isinstance(sent, bytes) or sent.seekable() else sent.read()
            job = self._service.json(
                "POST",
                "jobs",
                headers={"Idempotency-Key": str(uuid.uuid4())},
                params={"assignment": False},
                data={name: value for name, value in fields.items() if value is not None},
                files={"file": (Path(file).name.encode(errors="replace").decode(), content)},
            )
        return f"jobs/{job['id']}"

    def _follow(self, path: str, display: Display) -> Any:
        while True:
            if self._interrupts.event.is_set():
                self._service.json("POST", f"{path}/cancel", params={"assignment": False})
            job = self._service.json(
                "GET", path, params={"wait": POLL_SECONDS, "assignment": False}
            )
            display.warn(job["warnings"])
            if job["state"] not in ("queued", "running"):
                return job
            if job["state"] == "queued":
                display.stage("queued")
            else:
                display.stage(job["parameters"]["algorithm"])
                display.report(_standing(job))

    def _download(self, job: Any) -> None:
        for name, path in self._request.downloads.items():
            if name == "trace" or job["result"].get(name):
                form = "csv" if name == "trace" else format_of(path)
                with path.open("wb") as file:
                    file.writelines(self._service.download(f"jobs/{job['id']}/{name}", format=form))

    def _details(self, job: Any) -> dict[str, Any]:
        details: dict[str, Any] = self._service.json("GET", f"jobs/{job['id']}/assignment")
        if "count" in (job["result"] or ()):
            names = job["parameters"].get("names", False)
            pages = self._pages(job, "solutions", names=names, limit=10**5)
            for key in pages[0].keys() - {"next"}:
                details[key] = [each for page in pages for each in page[key]]
        if job["parameters"].get("neurons"):
            pages = self._pages(job, "neurons")
            rows = [row for page in pages for row in page["rows"]]
            details["neurons"] = {"variables": pages[0]["variables"], "rows": rows}
        return details

    def _pages(self, job: Any, route: str, **query: Any) -> list[Any]:
        pages, cursor = [], "0"
        while cursor is not None:
            params = query | {"cursor": cursor}
            pages.append(self._service.json("GET", f"jobs/{job['id']}/{route}", params=params))
            cursor = pages[-1]["next"]
        return pages

    def _text(self, job: Any) -> Iterator[bytes]:
        chunks = self._service.download(f"jobs/{job['id']}/assignment", format="dimacs")
        head = b""
        for chunk in chunks:  # Any `o` line stands above the `s` line.
            head += chunk
            if b"\ns " in head:
                break
        yield from head.splitlines(keepends=True)
        yield from chunks


def _standing(job: Any) -> Standing:
    progress = job["progress"]
    spent = time.time() - datetime.fromisoformat(job["started_at"]).timestamp()
    left = job["parameters"]["time_limit"] - max(0, spent)
    best = progress.get("objective", progress.get("cost")) if progress["best"] == 0 else None
    return Standing(progress["fraction"], left, progress["best"], best, progress.get("bound"))
