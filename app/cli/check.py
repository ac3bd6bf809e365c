"""`innsat check`: check an assignment or a proof, whoever made it."""

from pathlib import Path
from typing import Annotated

import typer


def check(
    problem: Annotated[
        Path, typer.Argument(help="The problem, in any format that `innsat solve` reads.")
    ],
    file: Annotated[
        str,
        typer.Argument(help="The solution or the LRAT proof to check. Use - for standard input."),
    ],
    kind: Annotated[
        str | None,
        typer.Option(
            help="What an ambiguous file is: cnf, wcnf, graph, csp, qubo, ising or maxcut."
        ),
    ] = None,
    assume: Annotated[
        list[str] | None, typer.Option(help="The assumptions that a cnf was solved with, if any.")
    ] = None,
    lenient: Annotated[
        bool,
        typer.Option(
            "--lenient",
            help="Take the likelier reading of a file that has two, instead of refusing it.",
        ),
    ] = False,
) -> None:
    """Check a solution, or a proof that there is none, and name the first fault.

    Exit codes: 0 VERIFIED, 2 NOT VERIFIED, 1 an error.
    """
    from app.cli.checking import check_file  # It loads numba, which other commands do without.

    raise typer.Exit(check_file(problem, file, kind, assume, lenient))
