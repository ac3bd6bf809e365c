"""Bring data of an earlier format to the present one, by the steps in lua/migrate.lua."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import orjson

from worker.store.descriptions import Description
from worker.store.packing import GARBLED, split_parameters
from worker.store.requests import expand_request

JOBS_AT_ONCE = 100

log = logging.getLogger("innsat")


def migrate(run: Callable[..., Any]) -> None:
    """Whoever first meets older data does this. Several can, and any can take over."""
    log.warning("migrating the stored jobs to a newer format")
    cursor, changed = "0", False
    while step := run("migrate", cursor=cursor, changed=changed):
        for batch in step["undescribed"]:
            _describe(run, batch.decode())
        cursor, changed = step["cursor"].decode(), bool(step["changed"])
    log.warning("the stored jobs are migrated")


def _describe(run: Callable[..., Any], batch: str) -> None:
    """A batch had no description in format 1, and no warnings in format 2. Its jobs have both."""
    description, first = Description(None), 0
    while True:
        page = run("read_batch_requests", id=batch, first=first, limit=JOBS_AT_ONCE)
        for stored in page["requests"]:
            with suppress(*GARBLED):
                request = orjson.loads(expand_request(stored))
                description.add(
                    request["parameters"], split_parameters(request["parameters"]).small
                )
                description.warn(request["name"], request["warnings"])
        first += JOBS_AT_ONCE
        if len(page["requests"]) < JOBS_AT_ONCE:
            break
    described = orjson.loads(description.pack())
    with suppress(*GARBLED):  # What was stored knows the name, and the jobs that have gone since.
        described |= orjson.loads(page["description"])
    packed = orjson.dumps(described).decode()
    run("describe_batch", id=batch, description=packed, remarks=description.pack_remarks(()))
