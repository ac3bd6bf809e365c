"""`innsat check`: check an assignment or a proof, whoever made it."""

from pathlib import Path
from typing import Annotated

import typer


def check(
    problem: Annotated[Path, typer.Argument(help="Any problem that `innsat solve` reads.")],
    file: Annotated[
        str, typer.Argument(help="An assignment or an LRAT proof; - for standard input.")
    ],
    kind: Annotated[
        str | None, typer.Option(help="cnf, wcnf, graph or csp, where the content does not tell.")
    ] = None,
    assume: Annotated[
        list[str] | None, typer.Option(help="For a cnf: the assumptions that it was solved with.")
    ] = None,
) -> None:
    """Check a solution, or a proof that there is none, and name the first fault.

    Exit codes: 0 VERIFIED, 2 NOT VERIFIED, 1 an error.
    """
    from app.cli.checking import check_file  # It loads numba, which other commands do without.

    raise typer.Exit(check_file(problem, file, kind, assume))
