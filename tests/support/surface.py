"""Everything that users' programs can depend on, as plain data, and what would break them.

After adding to it, pin the additions: python -m tests.support.surface
"""

import dataclasses
import inspect
import json
import sys
from pathlib import Path

import innsat_client
from typer.main import get_command

import solver
from app.cli import app
from app.cli.solve import command_with_flags
from app.main import create_app
from solver.algorithms import ENGINES
from worker.settings import Settings

PINNED = Path(__file__).parents[1] / "promises"
LOWER_BOUNDS = {"minimum", "exclusiveMinimum", "minLength", "minItems"}
UPPER_BOUNDS = {"maximum", "exclusiveMaximum", "maxLength", "maxItems"}


def shape(schema, root):
    """A JSON Schema without its prose or references, and with its alternatives merged."""
    if "$ref" in schema:
        target = root
        for step in schema["$ref"].split("/")[1:]:
            target = target[step]
        return shape(target | {k: v for k, v in schema.items() if k != "$ref"}, root)
    found = {
        key: schema[key]
        for key in sorted({"default", *LOWER_BOUNDS, *UPPER_BOUNDS} & schema.keys())
    }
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
    return {f"{e.name} on {kind}": fields_of(e.parameters) for e in ENGINES for kind in e.kinds}


def flags(command, name):
    found = {
        name: {
            flag: {"required": each.required}
            for each in command.params
            if not getattr(each, "hidden", False)
            for flag in each.opts + each.secondary_opts
        }
    }
    for subname, subcommand in getattr(command, "commands", {}).items():
        found |= flags(subcommand, f"{name} {subname}")
    return found


def commands():
    return flags(get_command(app), "innsat") | flags(
        get_command(command_with_flags()), "innsat solve"
    )


def arguments(function):
    found = {}
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        variadic = each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        found[each.name] = {"required": each.default is each.empty and not variadic}
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            found[each.name]["place"] = place
        if isinstance(each.default, int | float | str):
            found[each.name]["default"] = each.default
    return found


def describe(thing):
    if not inspect.isclass(thing):
        return arguments(thing)
    found = {f"is {base.__name__}": {} for base in thing.__mro__[1:] if issubclass(base, Exception)}
    for owner in reversed(thing.__mro__):
        if owner.__module__.partition(".")[0] in ("solver", "innsat_client"):
            found |= {name: {} for name in inspect.get_annotations(owner) if name[0] != "_"}
            for name, member in vars(owner).items():
                made_for_users = name == "__init__" and not dataclasses.is_dataclass(owner)
                if (name[0] != "_" or made_for_users) and not name.startswith("model_"):
                    found[name] = arguments(member) if inspect.isfunction(member) else {}
    return found


def python_names():
    return {
        f"{package.__name__}.{name}": describe(getattr(package, name))
        for package in (solver, innsat_client)
        for name in package.__all__
    }


SURFACES = {
    "routes": routes,
    "algorithms": algorithms,
    "settings": lambda: fields_of(Settings),
    "commands": commands,
    "python": python_names,
}


def breaks(old, new, where="", *, reply=False):
    """What a program written against `old` could trip over in `new`."""
    for key in old.keys() - new.keys():
        if reply or key not in LOWER_BOUNDS | UPPER_BOUNDS:
            yield f"{where}/{key} is gone"
    for key in new.keys() - old.keys() if not reply else ():
        if key in LOWER_BOUNDS | UPPER_BOUNDS or (
            isinstance(new[key], dict) and new[key].get("required") is True
        ):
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
    if key in LOWER_BOUNDS or key == "required":
        return wide <= narrow
    return narrow <= wide if key in UPPER_BOUNDS else old == new


def pinned(name):
    return json.loads((PINNED / f"{name}.json").read_text())


def pin():
    for name, surface in SURFACES.items():
        path, now = PINNED / f"{name}.json", surface()
        if path.exists() and (broken := sorted(breaks(pinned(name), now))):
            sys.exit("\n".join(["These changes would break a promise:", *broken]))
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in now.items()]
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    pin()
