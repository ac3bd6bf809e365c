"""`innsat bench`: rerun the paper's table and figures."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from solver.machine import usable_cores

bench = typer.Typer(help="Rerun the experiments of the paper that introduced the INN algorithm.")

Seed = Annotated[int, typer.Option(min=0, max=2**32 - 1, help="The seed for all random choices.")]
Threads = Annotated[
    int | None,
    typer.Option(min=1, help="How many threads to use. The default is one for each core."),
]


@bench.command()
def table(
    folder: Annotated[
        Path,
        typer.Argument(
            exists=True,
            file_okay=False,
            help="A folder with SATLIB's benchmark sets (uf20-91 to uf250-1065), or with one of "
            "them.",
        ),
    ],
    seed: Seed = 0,
    threads: Threads = None,
) -> None:
    """Rerun Table 1, and print it in Markdown beside the paper's figures."""
    from solver.paper import table

    sets = table.find_sets(folder)
    with _progress(sum(map(len, sets.values()))) as advance:
        rows = list(table.measure(sets, seed, threads or usable_cores(), advance))
    typer.echo(table.as_markdown(rows))


@bench.command()
def figures(
    output: Annotated[
        Path,
        typer.Option("--output", "-o", help="A folder for the CSV files and plots."),
    ] = Path("figures"),
    quick: Annotated[
        bool,
        typer.Option(
            "--quick", help="Use only 10 formulas for each point, with up to 1,000 variables."
        ),
    ] = False,
    seed: Seed = 0,
    threads: Threads = None,
) -> None:
    """Redraw the paper's three figures, with 200 formulas for each point.

    If it is interrupted, run it again to resume.
    """
    from solver.paper import figures

    samples = figures.testbed(quick, seed)
    with _progress(len(samples)) as advance:
        points = figures.measure(samples, output, threads or usable_cores(), advance)
    written = [output / figures.LOG, figures.write_points(points, output)]
    if find_spec("matplotlib"):
        from solver.paper import plots

        written += plots.draw_all(points, output, seed)
    else:
        typer.echo("For the plots, install innsat[plots] and run this again.", err=True)
    typer.echo("\n".join(map(str, written)))


@contextmanager
def _progress(formulas: int) -> Iterator[Callable[[int], None]]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True)) as progress:
        task = progress.add_task("Formulas", total=formulas)
        yield lambda done: progress.advance(task, done)
