"""The entry point, which runs one subcommand, and the subcommands `jobs` and `cancel`."""

import os
import sys
from argparse import Namespace
from typing import NoReturn

from innsat_client.command import printing
from innsat_client.command.arguments import parse
from innsat_client.command.connection import Connection
from innsat_client.command.solving import follow, solve
from innsat_client.errors import InnsatError
from innsat_client.models import Json

PAGE = 1000


def main(words: list[str] | None = None) -> NoReturn:
    """Every error is one line on stderr and exit code 1: 10, 20 and 30 are answers."""
    try:
        service, asked = parse(sys.argv[1:] if words is None else words)
        with service:
            sys.exit(COMMANDS[asked.command](service, asked))
    except BrokenPipeError:  # As with `| head`. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except (InnsatError, OSError) as error:
        sys.exit(f"innsat: {printing.explain(error)}")
    except KeyboardInterrupt:
        sys.exit(130)


def _jobs(service: Connection, asked: Namespace) -> int:
    query = {"state": asked.state, "batch": asked.batch, "name": asked.name}
    jobs: list[Json] = []
    while len(jobs) < asked.limit:
        page = service.call("GET", "jobs", query | {"limit": min(PAGE, asked.limit - len(jobs))})
        jobs += page["jobs"]
        if page["next"] is None:
            break
        query["cursor"] = page["next"]
    printing.print_jobs(jobs, asked.json)
    return 0


def _cancel(service: Connection, asked: Namespace) -> int:
    printing.print_jobs([service.stop(job) for job in asked.job], asked.json)
    return 0


COMMANDS = {"solve": solve, "follow": follow, "jobs": _jobs, "cancel": _cancel}
