import csv
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from solver.algorithms import ENGINES
from solver.formats import read, write
from solver.generate import uniform
from tests.support.commands import Outcome
from tests.support.files import INPUTS
from tests.support.formulas import broken

FIRST = Path(__file__).parents[3] / "examples/first.cnf"
COMMAND = [sys.executable, "-m", "app.cli", "solve"]


def test_the_first_example_is_solved_by_inn_with_a_trace(innsat, tmp_path):
    table = tmp_path / "trace.csv"
    outcome = innsat("solve", FIRST, "--algorithm", "inn", "--seed=1", "--trace", table)
    *literals, zero = " ".join(outcome.lines("v")).split()
    assert (outcome.code, outcome.lines("s"), outcome.err) == (10, ["SATISFIABLE"], "")
    assert (broken(read(FIRST).problem, literals), len(literals), zero) == (0, 100, "0")
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert len(rows) > 100 and (rows[0]["temperature"], rows[-1]["best"]) == ("3.0", "0")


@pytest.mark.parametrize(
    ("content", "flags", "code", "last_lines"),
    [
        (b"p cnf 1 2\n1 0\n-1 0\n", [], 20, "s UNSATISFIABLE\n"),
        (b"p cnf 1 3\n1 0\n1 0\n-1 0\n", ["--algorithm", "gsat"], 0, "s UNKNOWN\nv 1 0\n"),
        (b"h 1 2 0\n5 -1 0\n3 -2 0\n", [], 30, "s OPTIMUM FOUND\nv 01\n"),
        (b"4 1 0\n", ["--kind", "cnf", "--initial", "-1 4"], 10, " 4 0\n"),
        (b"p edge 1 0\n", ["--colors", "1"], 10, "s SATISFIABLE\nv 1\n"),
        (b'{"domains": {"a": [7]}, "constraints": []}', [], 10, 'v {"a": 7}\n'),
    ],
)
def test_each_kind_and_exit_code(innsat, content, flags, code, last_lines):
    outcome = innsat("solve", "-", "--seed", 1, *flags, stdin=content)
    assert outcome.code == code and outcome.out.endswith(last_lines)


def test_warnings_reach_both_streams(innsat):
    outcome = innsat("solve", INPUTS / "no-header.cnf")
    assert "no header" in outcome.err and "no header" in outcome.lines("c")[0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve"], "Missing argument"),
        (["dissolve"], "No such command"),
        (["solve", "absent.cnf"], "absent.cnf: No such file"),
        (["solve", INPUTS / "fraction.cnf"], "Line 2"),
        (["solve", INPUTS / "no-header.cnf", "--strict"], "no header"),
        (["solve", FIRST, "--shards", "2"], "Add --url"),
        (["solve", FIRST, "--tires", "2"], "--tries"),
        (["solve", FIRST, "--algorithm", "inn", "--cooling", "1"], "`cooling` cannot be"),
        (["solve", FIRST, "--algorithm", "gsat", "--stop-when-saturated"], "gsat has no parameter"),
        (["solve", FIRST, "--trace", FIRST / "trace.csv"], "Not a directory"),
    ],
)
def test_an_error_is_one_line(innsat, arguments, cause):
    outcome = innsat(*arguments)
    assert cause in outcome.code and "\n" not in outcome.code and not outcome.out


def test_limits_come_from_the_environment(innsat, monkeypatch):
    monkeypatch.setenv("INNSAT_MAX_VARIABLES", "99")
    assert "the limit is 99 variables" in innsat("solve", FIRST).code


def test_help_has_a_whole_flag_for_every_parameter_at_80_columns(innsat, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    shown = innsat("solve", "--help").out
    for name in {name for engine in ENGINES for name in engine.parameters.model_fields}:
        assert f"--{name.replace('_', '-')} " in shown
    shown += innsat("--help").out + innsat("generate", "--help").out
    assert max(map(len, shown.splitlines())) <= 80 and "<bool>" not in shown


@pytest.fixture
def unsatisfiable(tmp_path):
    path = tmp_path / "f.cnf"
    path.write_bytes(b"".join(write.dimacs(uniform(300, 8))))
    return path


def test_sigterm_ends_maxsat_with_its_best_after_improving_o_lines(unsatisfiable):
    command = [*COMMAND, unsatisfiable, "--kind", "wcnf", "--time-limit", "600"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        first = process.stdout.readline()
        process.terminate()
        outcome = Outcome(process.wait(), first + process.stdout.read(), "")
    costs = list(map(int, outcome.lines("o")))
    literals = [i if bit == "1" else -i for i, bit in enumerate(outcome.lines("v")[0], 1)]
    assert outcome.code == 10 and costs == sorted(set(costs), reverse=True)
    assert broken(read(unsatisfiable).problem, literals) == costs[-1]


def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best(unsatisfiable):
    command = [*COMMAND, unsatisfiable, "--algorithm", "walk", "--time-limit", "600"]
    screen, terminal = pty.openpty()
    variables = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=variables
    ) as process:
        os.close(terminal)
        shown = b""
        while b"unsatisfied" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):
            while os.read(screen, 4096):
                pass
        outcome = Outcome(process.wait(), process.stdout.read().decode(), "")
    os.close(screen)
    count = broken(read(unsatisfiable).problem, " ".join(outcome.lines("v")).split())
    assert (outcome.code, outcome.lines("s")) == (0, ["UNKNOWN"])
    assert "stop cancelled" in outcome.out and f"unsatisfied {count} " in outcome.out


def test_a_tiny_formula_loads_no_engine_that_it_does_not_need():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "-", "--seed", "1", "--json"]
    outcome = subprocess.run(command, input=b"p cnf 2 1\n1 2 0\n", capture_output=True)
    assert outcome.returncode == 10 and b" solver.portfolios.cnf\n" in outcome.stderr
    for module in b"solver.engines.annealing", b"solver.engines.local", b"httpx", b"fastapi":
        assert b" " + module not in outcome.stderr
    for reader in b"rules.machine", b"flatzinc.model":
        assert b" solver.formats." + reader not in outcome.stderr
