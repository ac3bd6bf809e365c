"""The command's flags. Those of the algorithms come from the service, so they are never stale."""

import os
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NoReturn

import httpx

from innsat_client.command.connection import Connection
from innsat_client.errors import InnsatError

SUMMARIES = {
    "solve": "Solve files and print the answers. Ctrl-C cancels and prints the best so far.",
    "jobs": "List jobs, newest first.",
    "follow": "Show a job's progress, then its answer. Ctrl-C leaves it running.",
    "cancel": "Stop jobs. Each keeps the best answer that it has found so far.",
}
ENDING = (
    "Put the service's API key in INNSAT_API_KEY. solve and follow exit with 10 for SATISFIABLE, "
    "20 for UNSATISFIABLE, 30 for OPTIMUM, 0 for UNKNOWN or several files, and 1 for an error."
)
OF_A_JOB = {
    "algorithm": "The algorithm to run.",
    "kind": "What an ambiguous file is: cnf, wcnf, graph, csp, qubo, ising or maxcut.",
    "priority": "The job's priority: high, normal or low.",
    "shards": "How many worker slots search at once.",
    "name": "A label for the job.",
}
CHANGES = {
    "add": "What to add to the problem, as JSON or as the name of a JSON file.",
    "drop": "The constraints to leave out, named as `explain` names them.",
    "data": "Keys that replace those of the model's data, as JSON or as the name of a JSON file.",
}
NO_FILE = ""
AFTER = "Start from the answer of the job with this id. With no file, solve that job's problem."
SAVED = {
    "trace": "Save the progress of the search to this CSV file.",
    "proof": "If there is no solution, save a checked proof of that to this file.",
}


class Parser(ArgumentParser):
    def __init__(self, prog: str, description: str) -> None:
        super().__init__(prog, description=description, epilog=ENDING, allow_abbrev=False)
        self.parameters: list[str] = []  # What is passed on to the service.
        self._takes_value: dict[str, bool] = {}
        self.flag(
            "url",
            "The service's URL. The default is INNSAT_URL, or else localhost:8000.",
            metavar="URL",
        )
        self.flag("json", "Print a line of JSON for each result.", action="store_true")

    def error(self, message: str) -> NoReturn:
        raise InnsatError(message)

    def flag(self, name: str, help: str, **how: Any) -> None:
        flag = f"--{name.replace('_', '-')}"
        self.add_argument(flag, help=help.replace("%", "%%"), **how)
        self._takes_value[flag] = "metavar" in how

    def parameter(self, name: str, help: str, is_switch: bool = False) -> None:
        if is_switch:
            self.flag(name, help, action=BooleanOptionalAction)
        else:
            self.flag(name, help, action="append", metavar="VALUE")
        self.parameters.append(name)

    def read(self, words: list[str]) -> Namespace:
        """A value may start with a minus, as in `--assume -towbar`, so it is tied to its flag."""
        rest, tied = iter(words), []
        for word in rest:
            value = next(rest, None) if self._takes_value.get(word) else None
            tied.append(word if value is None else f"{word}={value}")
        asked, unknown = self.parse_known_intermixed_args(tied)
        if unknown:
            near = get_close_matches(unknown[0].partition("=")[0], self._takes_value, n=1)
            self.error(f"No such option: {unknown[0]}." + "".join(f" Try {n}." for n in near))
        return asked


def parse(words: list[str]) -> tuple[Connection, Namespace]:
    early = ArgumentParser(add_help=False, allow_abbrev=False)
    early.add_argument("--url", nargs="?")
    early.add_argument("-h", "--help", action="store_true")
    known, rest = early.parse_known_args(words)
    command = rest.pop(0) if rest else ""
    if command not in SUMMARIES:
        _overview(command)
    url = known.url or os.environ.get("INNSAT_URL") or "http://localhost:8000"

    parser = Parser(f"innsat-client {command}", SUMMARIES[command])
    if command == "solve":
        _add_solve_flags(parser, url, for_help=known.help)
    elif command == "jobs":
        parser.flag(
            "state",
            "List only the jobs in this state: queued, running, done, cancelled or failed.",
            metavar="STATE",
        )
        parser.flag("batch", "List only the jobs of this batch.", metavar="ID")
        parser.flag("name", "List only the jobs whose name holds this text.", metavar="TEXT")
        parser.flag(
            "limit",
            "The maximum number of jobs to list. Default: 20.",
            metavar="N",
            type=int,
            default=20,
        )
    else:
        parser.add_argument("job", nargs="+" if command == "cancel" else None, help="A job's id.")
    asked = parser.read(["--help"] if known.help else rest)
    asked.command, asked.parameters = command, {}
    for name in parser.parameters:
        if (value := getattr(asked, name)) is not None:
            asked.parameters[name] = " ".join(value) if isinstance(value, list) else value
    asked.parameters = with_files_read(asked.parameters)
    if command == "solve" and not asked.file:
        if not asked.after:
            parser.error("Give a problem file, or --after with a job's id.")
        asked.file = [NO_FILE]
    # Only a command that waits for a job should outlast a restart of the service.
    return _connect(url, retries=10 if command in ("solve", "follow") else 3), asked


def with_files_read(parameters: dict[str, Any]) -> dict[str, Any]:
    """`--add` and `--data` take JSON, or the name of a file that holds it."""
    paths = {key: parameters[key] for key in ("add", "data") if key in parameters}
    paths = {key: Path(each) for key, each in paths.items() if each.lstrip()[:1] not in "{["}
    return parameters | {key: each.read_text("utf-8-sig", "replace") for key, each in paths.items()}


def _overview(command: str) -> NoReturn:
    if command:
        raise InnsatError(f"No such command: {command}. Choose one of: {', '.join(SUMMARIES)}.")
    parser = ArgumentParser("innsat-client", description="Use an innsat service.", epilog=ENDING)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in SUMMARIES.items():
        commands.add_parser(name, help=summary)
    parser.print_help()
    parser.exit()


def _add_solve_flags(parser: Parser, url: str, for_help: bool) -> None:
    parser.usage = "%(prog)s [OPTIONS] FILE..."
    parser.add_argument("file", nargs="*", help="A problem file. Use - for standard input.")
    for name, help in SAVED.items():
        parser.flag(name, help, metavar="FILE", type=Path)
    parser.parameter("strict", "Refuse a file if reading it gives any warning.", is_switch=True)
    parser.parameter(
        "lenient",
        "Take the likelier reading of a file that has two, instead of refusing it.",
        is_switch=True,
    )
    for name, help in {**OF_A_JOB, **CHANGES, "after": AFTER}.items():
        parser.parameter(name, help)
    try:
        with _connect(url, retries=0 if for_help else 3) as service:
            algorithms = service.call("GET", "algorithms")["algorithms"]
    except InnsatError:
        if not for_help:
            raise
        parser.epilog = f"If the service can be reached, its parameters are listed too. {ENDING}"
        return
    for algorithm in algorithms:
        for variant in algorithm, *algorithm["by_kind"].values():
            for name, each in variant["parameters"].items():
                if name not in (*parser.parameters, *SAVED):
                    parser.parameter(name, each["description"], each["type"] == "boolean")


def _connect(url: str, retries: int) -> Connection:
    key = os.environ.get("INNSAT_API_KEY", "").strip()
    if not (key.isascii() and key.isprintable()):
        raise InnsatError("INNSAT_API_KEY has characters that no key can have.")
    try:
        return Connection(url, api_key=key, retries=retries)
    except httpx.InvalidURL as error:
        raise InnsatError(f"--url cannot be {url!r}: {error}.") from None
