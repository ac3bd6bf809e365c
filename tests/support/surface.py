"""The names that the manual shows, with their types, and what would break a program using them.

After adding to it, pin the additions: python -m tests.support.surface
"""

import dataclasses
import inspect
import json
import re
import sys
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Literal, Union, get_args, get_origin

import innsat_client
from typer.main import get_command

import solver
from app.cli import app
from app.cli.solve import command_with_flags
from app.main import create_app
from solver.algorithms import ENGINES
from solver.problems.parameters import Parameters
from worker.settings import Settings

ROOT = Path(__file__).parents[2]
PINNED = ROOT / "tests/promises"
MANUAL = [ROOT / "README.md", ROOT / "client/README.md", *ROOT.glob("docs/*.md")]
NAMING = ("fields", "takes")  # The parts of a surface whose keys are names.


def shape(schema, root):
    """A JSON Schema without its prose or references, and with its alternatives merged."""
    if "$ref" in schema:
        target = root
        for step in schema["$ref"].split("/")[1:]:
            target = target[step]
        return shape(target | {k: v for k, v in schema.items() if k != "$ref"}, root)
    found = {"default": schema["default"]} if "default" in schema else {}
    types = schema.get("type", [])
    types = {types} if isinstance(types, str) else set(types)
    for alternative in schema.get("anyOf", []) + schema.get("oneOf", []):
        part = shape(alternative, root)
        types |= set(part.pop("types", []))
        found = part | found
    if types:
        found["types"] = sorted(types)
    if "enum" in schema:
        found["choices"] = schema["enum"]
    for key in ("items", "additionalProperties"):
        if isinstance(schema.get(key), dict):
            found[key] = shape(schema[key], root)
    if "properties" in schema:
        found["fields"] = {
            name: shape(field, root) | {"required": name in schema.get("required", ())}
            for name, field in schema["properties"].items()
        }
    return found


def fields_of(model):
    schema = model.model_json_schema()
    return shape(schema, schema)["fields"]


def routes():
    root = create_app(Settings()).openapi()

    def bodies(message):
        return {
            kind: shape(each.get("schema", {}), root)
            for kind, each in message.get("content", {}).items()
        }

    return {
        f"{method.upper()} {path}": {
            "takes": {
                f"{each['in']} {each['name']}": shape(each["schema"], root)
                | {"required": each.get("required", False)}
                for each in operation.get("parameters", ())
            },
            "body": bodies(operation.get("requestBody", {})),
            "replies": {
                status: bodies(reply) if status < "400" else sorted(bodies(reply))
                for status, reply in operation["responses"].items()
            },
        }
        for path, operations in root["paths"].items()
        for method, operation in operations.items()
    } | {
        "errors": {
            "replies": shape(
                next(
                    iter(root["paths"]["/v1/jobs"]["post"]["responses"]["422"]["content"].values())
                )["schema"],
                root,
            )
        }
    }


def algorithms():
    """Their own parameters. Those of all algorithms are among the routes'."""
    shared = Parameters.model_fields.keys() - {"initial"}  # A formula has its own.

    def own(engine):
        fields = fields_of(engine.parameters).items()
        return {name: field for name, field in fields if name not in shared}

    return {f"{e.name} on {kind}": {"takes": own(e)} for e in ENGINES for kind in e.kinds}


def flags(command, name):
    taken = {
        flag: {"required": each.required}
        for each in command.params
        for flag in each.opts + each.secondary_opts
    }
    found = {name: {"takes": taken}}
    for subname, subcommand in getattr(command, "commands", {}).items():
        found |= flags(subcommand, f"{name} {subname}")
    return found


def commands():
    return flags(get_command(app), "innsat") | flags(
        get_command(command_with_flags()), "innsat solve"
    )


def types_of(annotation):
    """The outermost types. A class of ours counts as any object, since it may be renamed."""
    origin = get_origin(annotation) or annotation
    if hasattr(origin, "__value__"):  # An alias that a `type` statement has made.
        return types_of(origin.__value__)
    if origin in (Union, UnionType):
        return sorted({name for each in get_args(annotation) for name in types_of(each)})
    if origin is Literal:
        return sorted({type(each).__name__ for each in get_args(annotation)})
    if origin is None:
        return ["NoneType"]
    return [origin.__name__ if inspect.isclass(origin) and not is_ours(origin) else "object"]


def is_ours(kind):
    return kind.__module__.partition(".")[0] in ("solver", "innsat_client")


def arguments(function):
    found = {}
    given = [
        each for each in inspect.signature(function).parameters.values() if each.name != "self"
    ]
    for place, each in enumerate(given):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            continue
        found[each.name] = {"required": each.default is each.empty}
        if each.annotation is not each.empty:
            found[each.name]["types"] = types_of(each.annotation)
        if each.kind is not each.KEYWORD_ONLY:
            found[each.name]["place"] = place
        if isinstance(each.default, int | float | str):
            found[each.name]["default"] = each.default
    return {"takes": found}


def describe(thing):
    if not inspect.isclass(thing):
        return arguments(thing)
    found = {f"is {base.__name__}": {} for base in thing.__mro__[1:] if issubclass(base, Exception)}
    methods, attributes = {}, {}
    for owner in filter(is_ours, reversed(thing.__mro__)):
        annotations = inspect.get_annotations(owner)
        for name, member in vars(owner).items():
            if isinstance(member, property):
                annotations[name] = inspect.get_annotations(member.fget).get("return", object)
            elif name == "__init__" and not dataclasses.is_dataclass(owner):
                found |= arguments(member)
            elif inspect.isfunction(member) and name[0] != "_":
                methods[name] = arguments(member)
        attributes |= {name: {"types": types_of(each)} for name, each in annotations.items()}
    return found | {"fields": methods, "replies": {"fields": attributes}}


def python_names():
    return {
        f"{package.__name__}.{name}": describe(getattr(package, name))
        for package in (solver, innsat_client)
        for name in package.__all__
    }


SURFACES = {
    "routes": routes,
    "algorithms": algorithms,
    "settings": lambda: {
        f"INNSAT_{name.upper()}": field for name, field in fields_of(Settings).items()
    },
    "commands": commands,
    "python": python_names,
}


@cache
def words_in_the_manual():
    """Those in its code, whether that stands in a block or in a sentence."""
    text = "\n".join(page.read_text() for page in MANUAL)
    code = " ".join(re.findall(r"(?s)```.*?```|`[^`]+`", text))
    return set(re.findall(r"[^\W_]\w*", code.replace("-", "_")))


def is_shown(name):
    """A parameter's name is also a flag's."""
    return name.split()[-1].replace("-", "_").lstrip("_") in words_in_the_manual()


def shown(surface, *, naming=False, reply=False):
    """What a caller must give stays, whether or not the manual names it."""
    return {
        key: shown(value, naming=key in NAMING and not naming, reply=reply or key == "replies")
        if isinstance(value, dict)
        else value
        for key, value in surface.items()
        if not naming or is_shown(key) or (value.get("required") and not reply)
    }


def breaks(old, new, where="", *, reply=False):
    """What a program written against `old` could trip over in `new`."""
    for key in old.keys() - new.keys():
        yield f"{where}/{key} is gone"
    for key in new.keys() - old.keys() if not reply else ():
        if isinstance(new[key], dict) and new[key].get("required") is True:
            yield f"{where}/{key} is a new demand"
    for key in old.keys() & new.keys():
        if isinstance(old[key], dict) and isinstance(new[key], dict):
            yield from breaks(old[key], new[key], f"{where}/{key}", reply=reply or key == "replies")
        elif not still_holds(key, old[key], new[key], reply):
            yield f"{where}/{key} was {old[key]} and is {new[key]}"


def still_holds(key, old, new, reply):
    """A request may come to accept more; a reply may come to promise more."""
    narrow, wide = (new, old) if reply else (old, new)
    if key in ("types", "choices"):
        return set(narrow) <= set(wide)
    return wide <= narrow if key == "required" else old == new


def pinned(name):
    return json.loads((PINNED / f"{name}.json").read_text())


def pin():
    for name, surface in SURFACES.items():
        now = surface()
        path = PINNED / f"{name}.json"
        if path.exists() and (broken := sorted(breaks(pinned(name), now))):
            sys.exit("\n".join(["These changes would break a promise:", *broken]))
        now = shown(now)
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in now.items()]
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    pin()
