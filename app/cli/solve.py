"""`innsat solve`: its flags. Those of the algorithms come from the engines' own models."""

import inspect
from collections import defaultdict
from collections.abc import Iterable
from functools import partial, update_wrapper
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli.help import SectionedCommand, new_command
from app.cli.solving.answers import Request
from solver.collector import collecting_rarely
from solver.errors import InputError

if TYPE_CHECKING:
    from pydantic.fields import FieldInfo

    from solver.engines.engine import Engine

# Loading the engines takes a second, so `solve` takes any arguments and parses them only then.
DEFERRED: dict[str, Any] = {
    "add_help_option": False,
    "context_settings": {"allow_extra_args": True, "ignore_unknown_options": True},
}
SAVED = ("trace", "proof")  # Naming a file for one of these also turns it on.
SERVICE = "On a service"


def solve(context: typer.Context) -> None:
    """Solve problem files, on this machine or on a service."""
    flags = {word.partition("=")[0] for word in context.args}
    if "--url" in flags and "--help" not in flags:
        from innsat_client.command import main

        main(["solve", *context.args])
    with collecting_rarely():
        command = command_with_flags(every=not _is_for_auto(flags))
        code = command(context.args, prog_name=context.command_path, standalone_mode=False)
    raise typer.Exit(code)


def _is_for_auto(words: set[str]) -> bool:
    """Whether the flags can be read without loading any other engine."""
    from solver.problems.parameters import FormulaParameters

    known = {*inspect.signature(_solve).parameters, "json", *FormulaParameters.model_fields}
    return {word[2:].replace("-", "_") for word in words if word.startswith("--")} <= known


def command_with_flags(every: bool = True) -> typer.Typer:
    from solver.algorithms import ENGINES, find_engine

    engines = list(ENGINES) if every else [find_engine("auto", "cnf")]
    *own_flags, _ = inspect.signature(_solve).parameters.values()
    with_flags: Any = update_wrapper(partial(_solve), _solve)
    with_flags.__signature__ = inspect.Signature(own_flags + _algorithm_flags(engines))
    command = new_command()
    command.command(cls=SectionedCommand)(with_flags)
    return command


def _option(help: str, *flags: str, value: str | None = None, heading: str | None = None) -> Any:
    return typer.Option(*flags, help=help, metavar=value, rich_help_panel=heading)


def _solve(
    file: list[str],
    kind: Annotated[
        str | None,
        _option(
            "What an ambiguous file is: cnf, wcnf, graph, csp, qubo, ising or maxcut.",
            "--kind",
            value="KIND",
        ),
    ] = None,
    strict: Annotated[
        bool, _option("Refuse a file if reading it gives any warning.", "--strict")
    ] = False,
    lenient: Annotated[
        bool,
        _option(
            "Take the likelier reading of a file that has two, instead of refusing it.", "--lenient"
        ),
    ] = False,
    as_json: Annotated[bool, _option("Print a line of JSON for each file.", "--json")] = False,
    trace: Annotated[
        Path | None, _option("Save the progress of the search to this CSV file.", value="FILE")
    ] = None,
    proof: Annotated[
        Path | None,
        _option(
            "If there is no solution, save a checked proof of that to this file. It is in the "
            "LRAT format, or in DRAT if the name ends in .drat.",
            value="FILE",
        ),
    ] = None,
    add: Annotated[
        str | None, _option("Add to the problem: JSON, or a file that holds it.", value="JSON")
    ] = None,
    drop: Annotated[
        list[str] | None,
        _option("Leave out these constraints, named as --explain names them.", value="NAMES"),
    ] = None,
    data: Annotated[
        str | None,
        _option("Replace keys of the model's data: JSON, or a file that holds it.", value="JSON"),
    ] = None,
    url: Annotated[
        str | None,
        _option(
            "Solve on the service at this URL. Put its API key in INNSAT_API_KEY.",
            "--url",
            value="URL",
            heading=SERVICE,
        ),
    ] = None,
    priority: Annotated[
        str | None,
        _option("The job's priority: high, normal or low.", value="VALUE", heading=SERVICE),
    ] = None,
    shards: Annotated[
        str | None, _option("How many worker slots search at once.", value="VALUE", heading=SERVICE)
    ] = None,
    name: Annotated[
        str | None, _option("A label for the job.", value="VALUE", heading=SERVICE)
    ] = None,
    after: Annotated[
        str | None,
        _option(
            "Start from this job's answer. With no file, solve that job's problem.",
            value="ID",
            heading=SERVICE,
        ),
    ] = None,
    **parameters: Any,
) -> int:
    """Solve a file, and print the answer in the format that SAT solvers usually use.

    The file can be a CNF, a WCNF, a graph, OPB, FlatZinc or JSON. Use - for standard input. With
    several files, the results are printed as a table. Ctrl-C stops the search and prints the best
    answer so far.

    The exit code is 10 for SATISFIABLE (a solution was found), 20 for UNSATISFIABLE (there is
    none), 30 for OPTIMUM (the best solution was found), 0 for UNKNOWN or several files, and 1 for
    an error.
    """
    from app.cli.solving.files import solve_files

    downloads = {name: path for name, path in {"trace": trace, "proof": proof}.items() if path}
    if downloads and len(file) > 1:
        raise InputError(f"--{next(iter(downloads))} takes one problem, and there are {len(file)}.")
    if of_job := _given({"priority": priority, "shards": shards, "name": name, "after": after}):
        raise InputError(f"--{next(iter(of_job))} is for a job on a service. Add --url.")
    given = {"trace": False} | dict.fromkeys(downloads, True) | _given(parameters)
    if change := _given({"add": add, "drop": drop, "data": data}):
        from innsat_client.command.arguments import with_files_read

        change = with_files_read(change)
    return solve_files(Request(file, kind, strict, lenient, change, given, downloads), as_json)


def _given(flags: dict[str, Any]) -> dict[str, Any]:
    return {
        name: " ".join(value) if isinstance(value, list) else value
        for name, value in flags.items()
        if value is not None
    }


def _algorithm_flags(engines: list["Engine"]) -> list[inspect.Parameter]:
    """A flag for each parameter of any engine. Values stay text until the engine is known."""
    takers: dict[str, list[tuple[str, FieldInfo]]] = defaultdict(list)
    for engine in engines:
        for name, field in engine.parameters.model_fields.items():
            takers[name].append((engine.name, field))
    algorithms = _distinct([engine.name for engine in engines])
    return [_flag(name, each, algorithms) for name, each in takers.items() if name not in SAVED]


def _flag(name: str, takers: list[tuple[str, "FieldInfo"]], algorithms: str) -> inspect.Parameter:
    from solver.problems.parameters import LISTS

    names, field = _distinct([who for who, _ in takers]), takers[0][1]
    defaults = {
        who: each.default for who, each in takers if type(each.default) in (int, float, str)
    }
    notes = [field.description]
    if name == "algorithm":
        notes.append(f"One of: {algorithms}.")
    if len(set(defaults.values())) > 1:
        notes.append(f"Default: {_distinct(f'{each} ({who})' for who, each in defaults.items())}.")
    elif defaults:
        notes.append(f"Default: {_distinct(defaults.values())}.")
    flag = name.replace("_", "-")
    is_switch = field.annotation is bool
    option = typer.Option(
        None,
        f"--{flag}/--no-{flag}" if is_switch else f"--{flag}",
        help=" ".join(filter(None, notes)),
        metavar=None if is_switch else "VALUE",
        rich_help_panel="Parameters" if names == algorithms else f"Parameters of {names}",
    )
    annotation = bool | None if is_switch else list[str] | None if name in LISTS else str | None
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=annotation
    )


def _distinct(values: Iterable[object]) -> str:
    return ", ".join(map(str, dict.fromkeys(values)))
