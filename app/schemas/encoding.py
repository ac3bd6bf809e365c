"""A reply as JSON. The command prints it too, and need not load FastAPI for that."""

import orjson

from solver.arrays import Sliced


def to_json(value: object) -> bytes:
    return orjson.dumps(value, _as_array, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_UTC_Z)


def _as_array(value: object) -> object:
    if not isinstance(value, Sliced):
        raise TypeError
    return value[:]
