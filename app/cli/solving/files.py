"""Solve each file of a request, here or on a service."""

import os
from contextlib import ExitStack, closing
from pathlib import Path

from app.cli.solving.answers import Request
from app.cli.solving.interrupts import Interrupts
from app.cli.solving.local import Local
from app.cli.solving.printing import print_one, print_several
from app.cli.solving.remote import Remote


def solve_files(request: Request, url: str | None, as_json: bool) -> int:
    """Returns the exit code."""
    for path in request.downloads.values():
        _check_writable(path)
    # A service can be slow to answer a cancel, so there a second Ctrl-C gives up on it.
    interrupts = Interrupts(impatient=url is not None)
    with ExitStack() as stack:
        if url is None:
            solve = Local(request, interrupts).solve
        else:
            solve = stack.enter_context(closing(Remote(request, interrupts, url))).solve
        if len(request.files) == 1:
            return print_one(request.files[0], solve, as_json)
        return print_several(request.files, solve, as_json, interrupts)


def _check_writable(path: Path) -> None:
    """A wrong path should not cost a whole search, and a right one is left as it was."""
    if not os.path.lexists(path):
        path.touch()
        path.unlink()
    elif not path.is_fifo():  # Closing one would tell its reader that all has been written.
        path.open("ab").close()
