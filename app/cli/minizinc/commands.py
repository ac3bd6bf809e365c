"""`innsat minizinc`, which says where MiniZinc finds the solver, and the command that it runs."""

import hashlib
import json
import os
import sys
import time
from contextlib import redirect_stdout
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import platformdirs
import typer

HERE = Path(__file__).parent
ENTRY = HERE.parents[2] / "innsat_command.py"
ALGORITHM = "The algorithm to run."
URL = "Solve on the service at this URL. Put its API key in INNSAT_API_KEY."


def minizinc() -> None:
    """Print the folder that holds innsat's configuration as a solver for MiniZinc.

    Use it as in: MZN_SOLVER_PATH=$(innsat minizinc) minizinc --solver innsat model.mzn
    """
    configuration = {
        "id": "org.innsat.innsat",
        "name": "innsat",
        "version": version("innsat"),
        # MiniZinc would follow the link to Python, and so leave the virtual environment.
        "executable": ["/usr/bin/env", sys.executable, str(ENTRY), "flatzinc"],
        "mznlib": str(HERE / "library"),
        "tags": ["cp", "int"],
        "stdFlags": ["-a", "-i", "-n", "-t", "-p", "-r", "-f", "-s"],
        "extraFlags": [["--url", URL, "string", ""], ["--algorithm", ALGORITHM, "string", "auto"]],
    }
    # It names this installation's paths, so it cannot be shipped, and each gets its own folder.
    text = json.dumps(configuration, indent=2)
    cache = os.environ.get("INNSAT_CACHE_DIR") or platformdirs.user_cache_dir("innsat")
    folder = Path(cache, "minizinc", hashlib.sha256(text.encode()).hexdigest()[:16]).absolute()
    if not (folder / "innsat.msc").exists():
        from solver.compiling import compile_for_models

        with redirect_stdout(sys.stderr):  # MiniZinc would count this against a time limit.
            compile_for_models()
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f"{os.getpid()}.draft"
        draft.write_text(text)
        draft.replace(folder / "innsat.msc")
    typer.echo(folder)


def flatzinc(
    file: Path,
    every: Annotated[bool, typer.Option("-a", help="Print all or all better solutions.")] = False,
    better: Annotated[bool, typer.Option("-i", help="Print each better solution.")] = False,
    most: Annotated[int, typer.Option("-n", min=0, help="Stop after so many solutions.")] = 0,
    milliseconds: Annotated[int, typer.Option("-t", min=0, help="The time limit in ms.")] = 0,
    threads: Annotated[int, typer.Option("-p", help="How many threads to search on.")] = 1,
    seed: Annotated[int | None, typer.Option("-r", help="The seed.")] = None,
    free: Annotated[bool, typer.Option("-f", help="The search is always free.")] = False,
    statistics: Annotated[bool, typer.Option("-s", help="Print statistics.")] = False,
    algorithm: Annotated[str, typer.Option(help=ALGORITHM)] = "auto",
    url: Annotated[str, typer.Option(help=URL)] = "",
) -> None:
    """Solve a FlatZinc file, with the flags and the output that MiniZinc expects."""
    from app.cli.solving.interrupts import Interrupts

    interrupts = Interrupts()
    deadline = time.monotonic() + milliseconds / 1000 if milliseconds else None
    from app.cli.minizinc.solving import Request, solve

    parameters = {"algorithm": algorithm, "threads": threads, "trace": False}
    if seed is not None:
        parameters["seed"] = seed % 2**63
    request = Request(file, parameters, every, better, most, deadline, url)
    solve(request, interrupts, statistics)
