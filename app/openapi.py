"""The parts of the OpenAPI schema that FastAPI cannot see.

Submissions read their own bodies, and which parameters they take depends on the algorithm. Both
are described here, from the models that validate them.
"""

import json
from collections import defaultdict
from typing import Any, TypeAlias, get_args

from fastapi import FastAPI
from pydantic import TypeAdapter

from app import examples
from app.errors import Error
from app.intake.options import BatchOptions, JobOptions, ProblemOptions
from app.schemas.algorithms import field_schemas
from solver.algorithms import ENGINES
from solver.engines.engine import Engine
from solver.formats.changes import Change
from solver.formats.json.schema import properties as problem_properties
from solver.problems import Kind

Schema: TypeAlias = dict[str, Any]
Responses: TypeAlias = dict[int | str, Schema]

LOCATION = {
    "Location": {"description": "The path of what was created.", "schema": {"type": "string"}}
}
FILE = {
    "type": "string",
    "format": "binary",
    "description": "The problem, as DIMACS CNF, WCNF, a `.col` graph, OPB, FlatZinc or JSON. "
    "It may be compressed or in an archive.",
}


def _list_of(items: Schema, **more: Any) -> Schema:
    return {"type": "array", "items": items, **more}


EVENT = {
    "type": "object",
    "description": "One event of the stream.",
    "properties": {
        "event": {"enum": ["state", "trace", "end"]},
        "data": {"type": "string", "contentMediaType": "application/json"},
        "id": {"type": "string"},
    },
}
EVENTS: Responses = {
    200: {"content": {"text/event-stream": {"schema": EVENT}}},
    204: {"description": "`Last-Event-ID` names the `end` event, so no events are left."},
}


def queued(model: type) -> Responses:
    """The two ways in which a submission succeeds."""
    return {
        200: {
            "model": model,
            "headers": LOCATION,
            "description": "The work ended within `wait` seconds.",
        },
        202: {
            "model": model,
            "headers": LOCATION,
            "description": "The work is queued or still running.",
        },
    }


def text(media_type: str, example: str) -> Responses:
    return {200: {"content": {media_type: {"schema": {"type": "string"}, "example": example}}}}


def install(app: FastAPI) -> None:
    """Add the schemas and examples that the routes refer to."""
    generate = app.openapi

    def openapi() -> Schema:
        schema = generate()
        components = schema["components"]["schemas"]
        components["Error"] = TypeAdapter(Error).json_schema()
        components["Job"]["examples"] = [examples.JOB]
        return schema

    app.openapi = openapi  # type: ignore[method-assign]


def _algorithm_parameters() -> dict[str, Schema]:
    takers: dict[str, list[Engine]] = defaultdict(list)
    for engine in ENGINES:
        for name in engine.parameters.model_fields:
            takers[name].append(engine)
    parameters = {name: _across(name, engines) for name, engines in takers.items()}
    parameters["algorithm"]["enum"] = list(dict.fromkeys(engine.name for engine in ENGINES))
    return parameters


def _batch_parameters() -> dict[str, Schema]:
    parameters = _algorithm_parameters()
    one = dict(parameters["algorithm"])
    names = one.pop("enum")
    name = f"({'|'.join(names)})"
    parameters["algorithm"] = one | {
        "anyOf": [{"enum": names}, {"pattern": f"^{name}(,{name})+$"}],
        "description": f"One or more of {', '.join(names)}, separated by commas. Every file is run "
        "with every algorithm, and each parameter applies to the algorithms that take it.",
        "examples": ["auto", "inn,ann,gsat"],
    }
    return parameters


def _across(name: str, engines: list[Engine]) -> Schema:
    """One schema for a parameter that several engines take, with the bounds that they share.

    Only a parameter of every engine gets a `default`: tools send defaults, and an engine refuses
    a parameter that it doesn't take.
    """
    schemas = [field_schemas(engine.parameters)[name] for engine in engines]
    shared = {k: v for k, v in schemas[0].items() if all(each.get(k) == v for each in schemas)}
    if len(engines) == len(list(ENGINES)) and "description" in shared:
        return shared
    shared.pop("default", None)
    uses: dict[str, list[Engine]] = defaultdict(list)
    for engine, schema in zip(engines, schemas, strict=True):
        default = f" Default: {json.dumps(schema['default'])}." if "default" in schema else ""
        uses[schema["description"] + default].append(engine)
    said = (f"For {_named(users)}. {meaning}" for meaning, users in uses.items())
    return shared | {"description": "\n\n".join(said)}


def _named(engines: list[Engine]) -> str:
    names = ", ".join(dict.fromkeys(f"`{engine.name}`" for engine in engines))
    kinds = dict.fromkeys(kind for engine in engines for kind in engine.kinds)
    return names if len(kinds) == len(get_args(Kind)) else f"{names} on {', '.join(kinds)}"


def _merged(keys: dict[str, Schema], parameters: dict[str, Schema]) -> dict[str, Schema]:
    """`names` and `data` are both keys of a problem and parameters."""
    both = {name: {"anyOf": [keys[name], parameters[name]]} for name in keys if name in parameters}
    return keys | parameters | both


def _in_query(schema: Schema) -> Schema:
    if schema["type"] == "object":
        return {"schema": {"type": "string", "contentMediaType": "application/json"}}
    return {"schema": schema} | ({"explode": False} if schema["type"] == "array" else {})


def _request(
    parameters: dict[str, Schema], files: Schema, json_examples: Schema | None = None
) -> Schema:
    form = {
        "type": "object",
        "description": "Any query parameter can be sent as a form field instead.",
        "properties": {"file": files},
    }
    content: Schema = {
        "multipart/form-data": {"schema": form},
        "application/octet-stream": {"schema": FILE},
    }
    if json_examples:
        document = {
            "type": "object",
            "properties": _merged(problem_properties(), parameters),
            "additionalProperties": False,
        }
        content = {
            "application/json": {"schema": document, "examples": json_examples},
            "text/plain": {"schema": {"type": "string"}, "examples": examples.FILES},
            **content,
        }
    query = [
        {"name": name, "in": "query", "description": schema["description"]} | _in_query(schema)
        for name, schema in parameters.items()
    ]
    return {"parameters": query, "requestBody": {"content": content}}


JOB_REQUEST = _request(
    _algorithm_parameters() | field_schemas(JobOptions) | field_schemas(Change),
    FILE,
    examples.PROBLEMS,
)
BATCH_REQUEST = _request(_batch_parameters() | field_schemas(BatchOptions), _list_of(FILE))
PROBLEM_REQUEST = _request(
    field_schemas(ProblemOptions) | field_schemas(Change), FILE, examples.PROBLEMS
)
