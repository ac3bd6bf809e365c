"""`innsat generate`: write a uniform random k-SAT formula."""

import secrets
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer


def generate(
    variables: Annotated[
        int, typer.Option("--variables", "-n", min=1, help="The number of variables.")
    ],
    ratio: Annotated[
        float, typer.Option(min=0, help="The number of clauses divided by the number of variables.")
    ] = 4.2,
    k: Annotated[
        int, typer.Option("--k", "-k", min=1, help="The number of variables in each clause.")
    ] = 3,
    seed: Annotated[
        int | None,
        typer.Option(
            min=0, help="The random seed. By default, one is drawn and noted in the file."
        ),
    ] = None,
    satisfiable: Annotated[
        bool,
        typer.Option("--satisfiable", help="Keep generating formulas until one has a solution."),
    ] = False,
    time_limit: Annotated[
        float,
        typer.Option(help="With --satisfiable, how many seconds to spend on solving each formula."),
    ] = 60,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Write to this file instead of standard output."),
    ] = None,
) -> None:
    """Generate a random formula (uniform k-SAT) in the DIMACS format."""
    from solver import generate
    from solver.formats import write

    seed = secrets.randbits(31) if seed is None else seed
    recipe = f"innsat generate --variables {variables} --ratio {ratio} --k {k} --seed {seed}"
    if satisfiable:
        formula = generate.satisfiable(variables, ratio, k, seed, time_limit)
        recipe += " --satisfiable"
    else:
        formula = generate.uniform(variables, ratio, k, seed)
    with output.open("wb") if output else nullcontext(sys.stdout.buffer) as file:
        file.write(f"c {recipe}\n".encode())
        file.writelines(write.dimacs(formula))
        file.flush()
