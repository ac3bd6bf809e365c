"""`innsat-client`, and so `innsat solve --url`, is held to what a local run prints."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import suppress
from functools import partial

import pytest
from innsat_client import command

from solver.formats import read, write
from solver.generate import uniform
from tests.support.api import DIMACS, MISCOUNTED, TRIANGLE, WCNF, hopeless, queue
from tests.support.formulas import broken
from tests.support.service import eventually

# A search may pass other costs on its way to the last, and takes its own time.
UNSTEADY = re.compile(r"o \d+\n(?=(c .*\n)*o )|sweeps \d+, seconds [\d.]+| +\d+\.\d\d ")


@pytest.fixture
def light(innsat):
    return partial(innsat, main=command.main)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    contents = {
        "sat.cnf": DIMACS,
        "unsat.cnf": b"p cnf 1 2\n1 0\n-1 0\n",
        "odd.cnf": MISCOUNTED,
        "bad.cnf": b"p cnf 1 1\n1.5 0\n",
        "max.wcnf": WCNF,
        "soft.wcnf": b"3 1 0\n4 -1 0\n",
        "graph.col": TRIANGLE,
        "loop.json": b'{"edges": [[1, 1]]}',
        "car.cnf": b"c 1 ev\nc 2 tow bar\nc 3 roof\np cnf 3 1\n-1 -2 0\n",
        "more.json": b'{"clauses": [[1, 2]]}',
        "sums.opb": b"min: +2 x1 +3 x2 ;\n+1 x1 +1 x2 >= 1 ;\n",
    }
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)


def steady(outcome):
    lines = UNSTEADY.sub("", outcome.out).splitlines()
    return (
        outcome.code,
        sorted(line for line in lines if line[0] != "o"),
        outcome.lines("o")[-1:],
        outcome.err,
    )


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("sat.cnf --algorithm inn --initial -1 --initial 2 --stop-when-saturated", 10),
        ("unsat.cnf --algorithm cdcl", 20),
        ("odd.cnf --algorithm gsat", 10),
        ("soft.wcnf", 30),
        ("--colors 3 --algorithm inn graph.col", 10),
        ("- --algorithm gsat", 10),
        ("sums.opb", 30),
        ("unsat.cnf --drop 1 --add more.json --initial 1 --fewest-changes", 10),
        ("car.cnf --assume ev --assume 2 --explain", 20),
        ("car.cnf --assume -roof --solutions 9 --names", 10),
        ("car.cnf --assume ev --solutions 9 --over roof --over 2", 10),
        ("odd.cnf --strict", "innsat: Line 1"),
        ("bad.cnf", "innsat: Line 2"),
        ("loop.json", "innsat: `edges[0]` is a self-loop"),
        ("loop.json --lenient --colors 1", 10),
        ("absent.cnf", "innsat: absent.cnf: No such file"),
        ("sat.cnf unsat.cnf --algorithm cdcl", 0),
        ("sat.cnf bad.cnf odd.cnf absent.cnf --algorithm inn", 1),
    ],
)
def test_a_service_answers_as_a_local_run_does(innsat, service, files, arguments, code):
    words = ["solve", *arguments.split(), "--seed", 1]
    here = innsat(*words, stdin=DIMACS)
    assert here.code == code or here.code.startswith(code)
    assert steady(innsat(*words, "--url", service.url, stdin=DIMACS)) == steady(here)


def test_json_is_the_result_of_the_api_with_a_line_for_each_file(innsat, service, files):
    def printed(*more):
        out = innsat(
            "solve", "--json", "odd.cnf", "bad.cnf", "--algorithm=inn", "--seed=1", *more
        ).out
        return [json.loads(line) | {"seconds": 0, "job": ""} for line in out.splitlines()]

    solved, refused = here = printed()
    assert broken(read(MISCOUNTED).problem, solved["assignment"]) == 0
    assert (solved["file"], solved["seed"], len(solved["warnings"])) == ("odd.cnf", 1, 1)
    assert refused["status"] == "ERROR" and "Line 2" in refused["error"]
    assert printed("--url", service.url) == here


def test_json_has_the_solutions(innsat, service, files):
    flags = ["--json", "--solutions", 9, "--names", "--over", "ev", "--url", service.url]
    printed = json.loads(innsat("solve", "car.cnf", *flags).out)
    assert (sorted(printed["solutions"]), printed["complete"]) == ([["-ev"], ["ev"]], True)


def test_json_has_the_neurons(innsat, service, files):
    words = ["solve", "unsat.cnf", "--json", "--algorithm", "ann", "--neurons", 1, "--seed", 1]
    here = json.loads(innsat(*words).out)
    assert (here["neurons"]["variables"], len(here["neurons"]["rows"])) == ([1], here["sweeps"])
    assert json.loads(innsat(*words, "--url", service.url).out)["neurons"] == here["neurons"]


def test_the_table_has_a_row_for_each_file(innsat, files):
    out = innsat("solve", "soft.wcnf", "unsat.cnf", "bad.cnf").out
    assert [line.split()[:3] for line in out.splitlines()] == [
        ["file", "status", "best"],
        ["soft.wcnf", "OPTIMUM", "3"],
        ["unsat.cnf", "UNSATISFIABLE", "-"],
        ["bad.cnf", "ERROR", "-"],
    ]


def test_the_trace_is_fetched(innsat, service, files, tmp_path):
    innsat("solve", "sat.cnf", "--url", service.url, "--algorithm", "inn", "--trace", "trace.csv")
    assert (tmp_path / "trace.csv").read_text().splitlines()[1].startswith("inn,1,")


def test_the_key_comes_from_the_environment(innsat, keyed, files, monkeypatch):
    monkeypatch.delenv("INNSAT_API_KEY", raising=False)
    assert "key in INNSAT_API_KEY" in innsat("solve", "bad.cnf", "--url", keyed.url).code
    monkeypatch.setenv("INNSAT_API_KEY", next(keyed.unused_keys) + "\n")
    assert "Line 2" in innsat("solve", "bad.cnf", "--url", keyed.url).code


def test_jobs_are_listed_cancelled_and_followed(light, service, monkeypatch):
    monkeypatch.setenv("INNSAT_URL", service.url)
    job = queue(service.http, hopeless(), algorithm="walk", time_limit=600, name="a\x1b[2J")["id"]
    eventually(lambda: service.http.get(f"/v1/jobs/{job}").json()["progress"]["best"])
    [row] = light("jobs", "--state", "running", "--limit", 1).out.splitlines()[1:]
    assert row.split() == [job, "running", "-", "-", r"'a\x1b[2J'"]
    assert json.loads(light("cancel", job, "--json").out)["id"] == job
    followed = light("follow", job)
    assert (followed.code, followed.lines("s")) == (0, ["UNKNOWN"])
    assert "stop cancelled" in followed.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["dissolve"], "No such command"),
        (["solve"], "Give a problem file"),
        (["solve", "f.cnf", "--tires", "2"], "Try --tries"),
        (["solve", "a", "b", "--trace", "t.csv"], "--trace takes one problem"),
        (["follow", "unknown"], "no such job"),
    ],
)
def test_an_error_of_the_light_command_is_one_line(light, service, arguments, cause):
    outcome = light(*arguments, "--url", service.url)
    assert cause in outcome.code and "\n" not in outcome.code and not outcome.out


def test_a_terminal_shows_progress_and_ctrl_c_cancels_the_job(service, tmp_path):
    formula = uniform(300, 8)
    (tmp_path / "f.cnf").write_bytes(b"".join(write.dimacs(formula)))
    words = [sys.executable, "-m", "app.cli", "solve", tmp_path / "f.cnf", "--url", service.url]
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [*words, "--kind", "wcnf", "--time-limit", "600"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    ) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"best \d+, .*\d+ s left", shown):
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        process.terminate()  # An echo of the signal is no second Ctrl-C.
        with suppress(OSError):
            while os.read(screen, 4096):
                pass
        out = process.stdout.read().decode()
    os.close(screen)
    costs = list(map(int, re.findall(r"^o (\d+)$", out, re.M)))
    bits = re.search(r"^v ([01]+)$", out, re.M)[1]
    assert process.returncode == 10 and "stop cancelled" in out and "left" not in out
    assert costs == sorted(set(costs), reverse=True)
    assert broken(formula, [i if bit == "1" else -i for i, bit in enumerate(bits, 1)]) == costs[-1]


def test_a_job_goes_on_from_another_with_no_file(light, service, files):
    first = json.loads(light("solve", "--url", service.url, "--json", "sat.cnf").out)
    change = ["--drop", "3", "--add", '{"clauses": [[3]]}', "--fewest-changes"]
    second = light("solve", "--url", service.url, "--after", first["job"], *change)
    assert "c changed: 3\n" in second.out
