"""Settings for a command: its flags first, then the INNSAT_* variables."""

import sys
from typing import Any

from pydantic import ValidationError

from solver.errors import InputError
from worker.environment import unknown_variables
from worker.settings import Settings


def load_settings() -> Settings:
    """For a command that has no log to warn in."""
    for warning in unknown_variables(serving=False).values():
        print(f"innsat: warning: {warning}", file=sys.stderr)
    return read_settings()


def read_settings(**flags: Any) -> Settings:
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        reason = first["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        if not first["loc"]:
            raise InputError(reason) from None
        name = str(first["loc"][0])
        given = flags.get(name) is not None
        source = f"--{name.replace('_', '-')}" if given else f"INNSAT_{name.upper()}"
        stop = "" if reason.endswith((".", "?")) else "."
        raise InputError(f"{source} is wrong: {reason}{stop}") from None
