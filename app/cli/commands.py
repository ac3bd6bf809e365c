"""The entry point: register the subcommands, run one, and turn its errors into one line."""

import sys
from importlib.metadata import version
from typing import Annotated, NoReturn

import typer

from app.cli import bench, check, generate, serve, solve
from app.cli.help import new_command
from app.cli.minizinc import commands as minizinc
from solver.errors import InputError

app = new_command()
app.command()(serve.serve)
app.command()(serve.api)
app.command()(serve.worker)
app.command(**solve.DEFERRED)(solve.solve)
app.command()(check.check)
app.command()(generate.generate)
app.command()(minizinc.minizinc)
app.command(hidden=True)(minizinc.flatzinc)
app.add_typer(bench.bench, name="bench")


@app.callback(invoke_without_command=True)
def innsat(
    context: typer.Context,
    show_version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Solve SAT, MaxSAT, colouring and constraint problems, here or as a service."""
    if show_version:
        typer.echo(f"innsat {version('innsat')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        typer.echo(context.get_help())


def main() -> NoReturn:
    """Every error is one line on stderr and exit code 1: 10, 20 and 30 are answers."""
    try:
        sys.exit(app(standalone_mode=False))
    except typer.TyperException as error:
        fail(error.format_message())
    except (InputError, MemoryError, OSError) as error:
        from innsat_client.command.printing import explain  # Most runs need not import httpx.

        fail(explain(error))


def fail(message: str) -> NoReturn:
    sys.exit(f"innsat: {message}")
