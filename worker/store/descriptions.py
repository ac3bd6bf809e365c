"""What a batch is shown with: its name, its algorithms, and the parameters that its jobs share."""

from collections.abc import Sequence
from typing import Any

import orjson

from worker.model import Remark
from worker.store.packing import GARBLED


class Description:
    def __init__(self, name: str | None) -> None:
        self._name = name
        self._algorithms: dict[str, None] = {}  # A set that keeps its order.
        self._first: dict[str, Any] = {}
        self._left_out: set[str] = set()
        self._warnings: dict[Remark, None] = {}
        self._warned = 0

    def warn(self, name: str | None, warnings: Sequence[str]) -> None:
        """Count one job's warnings in. A file that has several jobs is listed once."""
        self._warned += bool(warnings)
        self._warnings |= dict.fromkeys(Remark(name or "", each) for each in warnings)

    def pack_remarks(self, skipped: Sequence[Remark]) -> str:
        """These can be many, so they are stored apart from what a listing shows."""
        return orjson.dumps({"skipped": skipped, "warnings": list(self._warnings)}).decode()

    def add(self, parameters: dict[str, Any], small: dict[str, Any]) -> None:
        """Count one job in. `small` has None for its large parameters, which are left out."""
        self._algorithms[parameters["algorithm"]] = None
        for name, value in small.items():
            if self._first.setdefault(name, value) != value or value != parameters[name]:
                self._left_out.add(name)

    def pack(self) -> str:
        shared = {name: value for name, value in self._first.items() if name not in self._left_out}
        parameters = {"algorithm": ""} | shared | {"algorithm": ",".join(self._algorithms)}
        described = {
            "name": self._name,
            "algorithms": list(self._algorithms),
            "parameters": parameters,
            "warned": self._warned,
        }
        return orjson.dumps(described).decode()


def read_description(stored: bytes) -> Any:
    """A garbled one is shown as empty, so that it spoils no listing."""
    try:
        return orjson.loads(stored)
    except GARBLED:
        return orjson.loads(Description(None).pack())
