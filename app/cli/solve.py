"""`innsat solve`: its flags. Those of the algorithms come from the engines' own models."""

import inspect
from collections import defaultdict
from collections.abc import Iterable
from functools import partial, update_wrapper
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from pydantic.fields import FieldInfo

# Loading the engines takes a second, so `solve` takes any arguments and parses them only then.
DEFERRED: dict[str, Any] = {
    "add_help_option": False,
    "context_settings": {"allow_extra_args": True, "ignore_unknown_options": True},
}


def solve(context: typer.Context) -> None:
    """Solve one file here, without a server."""
    command = command_with_flags()
    raise typer.Exit(command(context.args, prog_name=context.command_path, standalone_mode=False))


def command_with_flags() -> typer.Typer:
    *own_flags, _ = inspect.signature(_solve).parameters.values()
    with_flags: Any = update_wrapper(partial(_solve), _solve)
    with_flags.__signature__ = inspect.Signature(own_flags + _algorithm_flags())
    command = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    command.command()(with_flags)
    return command


def _solve(
    file: Annotated[str, typer.Argument(help="CNF, WCNF, graph or JSON; - for standard input.")],
    kind: Annotated[
        str | None, typer.Option(help="cnf, wcnf, graph or csp, where the content does not tell.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Refuse a file with warnings.")] = False,
    trace: Annotated[Path | None, typer.Option(help="Save the trace to this file as CSV.")] = None,
    **parameters: object,
) -> int:
    """Solve one file, and print the answer as the SAT Competition and MaxSAT Evaluation do.

    Ctrl-C prints the best so far.

    Exit codes: 10 SATISFIABLE, 20 UNSATISFIABLE, 30 OPTIMUM, 0 UNKNOWN, 1 an error.
    """
    from app.cli.solving import solve_file

    given = {name: value for name, value in parameters.items() if value is not None}
    return solve_file(file, kind, strict, trace, given)


def _algorithm_flags() -> list[inspect.Parameter]:
    """A flag for each parameter of any engine. Values stay text until the engine is known."""
    from solver.algorithms import ENGINES

    takers: dict[str, list[tuple[str, FieldInfo]]] = defaultdict(list)
    for engine in ENGINES:
        for name, field in engine.parameters.model_fields.items():
            takers[name].append((engine.name, field))
    del takers["trace"]  # Here, to name a file for the trace is to ask for one.
    algorithms = _distinct([engine.name for engine in ENGINES])
    return [_flag(name, each, algorithms) for name, each in takers.items()]


def _flag(name: str, takers: list[tuple[str, "FieldInfo"]], algorithms: str) -> inspect.Parameter:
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
    annotation = bool | None if is_switch else str | None
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=annotation
    )


def _distinct(values: Iterable[object]) -> str:
    return ", ".join(map(str, dict.fromkeys(values)))
