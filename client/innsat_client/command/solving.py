"""Submit files, follow their jobs and print the answers, whose text the service writes."""

import os
import signal
import sys
import threading
import time
from argparse import Namespace
from collections.abc import Generator, Iterator
from contextlib import closing, nullcontext, suppress
from pathlib import Path

from innsat_client.command import printing
from innsat_client.command.arguments import NO_FILE, SAVED
from innsat_client.command.connection import Connection
from innsat_client.command.printing import Display
from innsat_client.errors import InnsatError
from innsat_client.models import Json

POLL_SECONDS = 0.25
FILES_AHEAD = 64
ECHO_SECONDS = 1  # `timeout` and `uv run` pass a signal on to a process that has had it already.
EXIT_CODES = {"UNKNOWN": 0, "SATISFIABLE": 10, "UNSATISFIABLE": 20, "OPTIMUM": 30}


def solve(service: Connection, asked: Namespace) -> int:
    downloads = {name: path for name in SAVED if (path := getattr(asked, name))}
    if downloads and len(asked.file) > 1:
        count = len(asked.file)
        raise InnsatError(f"--{next(iter(downloads))} takes one problem, and there are {count}.")
    for path in downloads.values():
        check_writable(path)
    parameters = {"trace": False, **dict.fromkeys(downloads, True), **asked.parameters}
    cancel = _cancel_on_signals()
    with closing(_submit(service, asked.file, parameters, cancel)) as submitted:
        if len(asked.file) > 1:
            return _print_several(service, asked, submitted, cancel)
        [outcome] = submitted
    if isinstance(outcome, Exception):
        raise outcome
    display = Display(announce=not asked.json)
    job = _wait(service, outcome, display, cancel)
    for name, path in downloads.items():
        if job["result"] and (name == "trace" or job["result"].get(name)):
            form = "csv" if name == "trace" else "drat" if path.suffix == ".drat" else "lrat"
            with path.open("wb") as file:
                file.writelines(service.download(outcome, f"/{name}", form))
    return _print_one(service, asked.file[0], job, display, asked.json)


def follow(service: Connection, asked: Namespace) -> int:
    display = Display(announce=not asked.json)
    job = _wait(service, asked.job, display, threading.Event())
    return _print_one(service, job["name"], job, display, asked.json)


def _cancel_on_signals() -> threading.Event:
    """The first Ctrl-C cancels the job. A second gives up waiting for that."""
    cancel, first = threading.Event(), 0.0

    def on_signal(*_: object) -> None:
        nonlocal first
        if not cancel.is_set():
            first = time.monotonic()
            cancel.set()
        elif time.monotonic() - first > ECHO_SECONDS:
            raise KeyboardInterrupt

    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, on_signal)
    return cancel


def _submit(
    service: Connection, files: list[str], parameters: Json, cancel: threading.Event
) -> Generator[str | Exception, None, None]:
    """Each file's job, or why it has none. Later files go early, to run side by side."""
    ahead: list[str | Exception] = []
    try:
        for file in files:
            while True:
                outcome = _submit_one(service, file, parameters)
                if not ahead or file == "-" or getattr(outcome, "status", None) != 429:
                    break
                yield ahead.pop(0)  # There is room again once that job has ended.
            ahead.append(outcome)
            if cancel.is_set():
                break
            if len(ahead) == FILES_AHEAD:
                yield ahead.pop(0)
        while ahead:
            yield ahead.pop(0)
    finally:
        with suppress(InnsatError):
            for job in reversed(ahead):
                if isinstance(job, str):
                    service.stop(job)


def _submit_one(service: Connection, file: str, parameters: Json) -> str | Exception:
    try:
        if file == NO_FILE and "after" in parameters:
            return service.submit(assignment=False, **parameters).id
        with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as source:
            return service.submit(source, assignment=False, **parameters).id
    except (InnsatError, OSError) as error:
        return error


def _wait(service: Connection, job_id: str, display: Display, cancel: threading.Event) -> Json:
    with closing(display):
        while True:
            if cancel.is_set():
                service.stop(job_id)
            job = service.get(job_id, wait=POLL_SECONDS, assignment=False)
            display.warn(job["warnings"])
            if job["state"] == "failed":
                raise InnsatError(f"The job {job_id} failed: {job['error']}")
            if job["state"] not in ("queued", "running"):
                return job
            display.report(job)


def _shown(service: Connection, job: Json, in_full: bool) -> Json:
    if not job["result"]:
        return {"status": "UNKNOWN", "stop": "cancelled"}
    of_job = {"seed": job["parameters"]["seed"], "warnings": job["warnings"], "job": job["id"]}
    details = service.get(job["id"], "/assignment") if in_full else {}
    if in_full and "count" in job["result"]:
        names = job["parameters"].get("names", False)
        details |= service.listed(job["id"], names=names)
    if in_full and job["parameters"].get("neurons"):
        neurons = service.neurons(job["id"])
        rows = zip(neurons.sweeps, neurons.temperatures, neurons.values, strict=True)
        shown = [{"sweep": sweep, "temperature": t, "values": v} for sweep, t, v in rows]
        details["neurons"] = {"variables": neurons.variables, "rows": shown}
    return {**job["result"], **of_job, **details}


def _print_one(service: Connection, file: str, job: Json, display: Display, as_json: bool) -> int:
    shown = _shown(service, job, in_full=as_json)
    if as_json:
        printing.print_json({"file": file} | shown)
    elif job["result"]:
        printing.print_text(service.download(job["id"], "/assignment", "dimacs"), display.announced)
    else:
        print("c stopped before the search began\ns UNKNOWN")
    return EXIT_CODES[shown["status"]]


def _print_several(
    service: Connection,
    asked: Namespace,
    submitted: Iterator[str | Exception],
    cancel: threading.Event,
) -> int:
    table, code = None if asked.json else printing.Table(asked.file), 0
    for file, outcome in zip(asked.file, submitted, strict=False):
        label = printing.label(file)
        try:
            if isinstance(outcome, Exception):
                raise outcome
            job = _wait(service, outcome, Display(announce=False, prefix=f"{label}: "), cancel)
            shown = _shown(service, job, in_full=asked.json)
        except (InnsatError, OSError) as error:
            reason = printing.explain(error)
            shown, code = {"status": "ERROR", "error": reason}, 1
            print(f"innsat: {label}: {reason.removeprefix(f'{label}: ')}", file=sys.stderr)
        if table:
            table.add(file, shown)
        else:
            printing.print_json({"file": file} | shown)
        if cancel.is_set():
            break
    return code


def check_writable(path: Path) -> None:
    """A wrong path should not cost a whole search, and a right one is left as it was."""
    if not os.path.lexists(path):
        path.touch()
        path.unlink()
    elif not path.is_fifo():  # Closing one would tell its reader that all has been written.
        path.open("ab").close()
