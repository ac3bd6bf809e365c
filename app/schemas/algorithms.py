"""Algorithms, described from the models that validate their parameters."""

from collections.abc import Iterable
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel

from solver.engines.engine import Engine
from solver.problems import Kind


class Parameter(BaseModel):
    """One parameter, described as in JSON Schema. Bounds that do not apply are left out."""

    model_config = ConfigDict(alias_generator=to_camel)

    type: Literal["integer", "number", "boolean", "string", "array"]
    description: str
    default: bool | int | float | str | None = Field(
        description="The default value, or null if there is no fixed one."
    )
    minimum: int | float | None = None
    maximum: int | float | None = None
    exclusive_minimum: int | float | None = None
    exclusive_maximum: int | float | None = None
    enum: list[str] | None = None


class Variant(BaseModel):
    summary: str
    parameters: dict[str, Parameter]


class Algorithm(BaseModel):
    """An algorithm. Its `summary` and `parameters` apply to every kind that is not in `by_kind`."""

    name: str
    kinds: list[Kind] = Field(description="The kinds of problem that this algorithm can solve.")
    summary: str
    parameters: dict[str, Parameter]
    by_kind: dict[Kind, Variant] = Field(
        description="The summary and the parameters for each kind of problem on which they differ."
    )


class Algorithms(BaseModel):
    algorithms: list[Algorithm]


def show_algorithms(engines: Iterable[Engine]) -> Algorithms:
    algorithms: dict[str, Algorithm] = {}
    for engine in engines:
        variant = _variant(engine)
        if known := algorithms.get(engine.name):
            known.kinds += engine.kinds
            known.by_kind |= dict.fromkeys(engine.kinds, variant)
        else:
            algorithms[engine.name] = Algorithm(
                name=engine.name, kinds=list(engine.kinds), by_kind={}, **dict(variant)
            )
    return Algorithms(algorithms=list(algorithms.values()))


def _variant(engine: Engine) -> Variant:
    parameters = {
        name: Parameter.model_validate({"default": None, **schema})
        for name, schema in field_schemas(engine.parameters).items()
        if name != "algorithm"
    }
    return Variant(summary=engine.summary, parameters=parameters)


@cache
def field_schemas(model: type[BaseModel]) -> dict[str, dict[str, Any]]:
    """The JSON Schema of each field. An optional one is described by what may be given for it."""
    schemas = {}
    for name, schema in model.model_json_schema()["properties"].items():
        given = schema.pop("anyOf", [{}])[0]
        schemas[name] = {
            k: v for k, v in (given | schema).items() if k != "title" and v is not None
        }
    return schemas
