"""innsat under the real `minizinc`, with Gecode as the judge, and the command that it runs."""

import os
import random
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

GLOBALS = """
include "globals.mzn";
array[3..6] of var 3..6: next;
array[1..3] of var 0..2: start;
var 0..2: length;
var set of 1..2: chosen;
array[1..2] of var bool: flags;
constraint circuit(next) /\\ next[3] < 6 /\\ next[next[3]] != 6;
constraint cumulative(start, [2, length, 1], [1, 2, 1], 2);
constraint disjunctive_strict([start[1], start[2]], [2, length]);
constraint disjunctive([start[3], 1], [length, 2]);
constraint all_different([start[1], start[3] + 1, length]);
constraint table([length, card(chosen)], [| 0, 1 | 1, 2 | 2, 0 |]);
constraint table(flags, [| true, false | false, false |]);
constraint flags[1] <-> (start[1] - 3) div 2 = (start[2] - 3) mod 2;
"""
PAIRS = """
var 1..3: a :: output_var; var bool: p; var 1..9: hidden;
array [1..2] of var bool: both :: output_array([1..1,0..1]) = [p,true];
constraint int_le_reif(a,2,p) :: defines_var(p);
"""
LAST = "a = 3;\nboth = array2d(1..1, 0..1, [false, true]);\n----------\n"


def solutions(out):
    return sorted(out.split("----------\n"))


def endless(tmp_path):
    """Market split: any values are a solution, and the optimum is far too hard to prove."""
    rng, names = random.Random(1), [f"x{n}" for n in range(60)]
    lines = [f"var 0..1: {name};" for name in names]
    lines += [f"var int: gap{n}; var int: miss{n};" for n in range(7)]
    lines += ["var int: missed :: output_var;"]
    for n in range(7):
        weights = [rng.randrange(100) for _ in names]
        terms = f"{[*weights, 1]}, [{','.join(names)},gap{n}], {sum(weights) // 2}"
        lines += [f"constraint int_lin_eq({terms}); constraint int_abs(gap{n},miss{n});"]
    misses = ",".join(f"miss{n}" for n in range(7))
    lines += [f"constraint int_lin_eq({[-1] + [1] * 7},[missed,{misses}],0);"]
    (tmp_path / "f.fzn").write_text("\n".join([*lines, "solve minimize missed;"]))
    return tmp_path / "f.fzn"


@pytest.fixture(params=["local", "remote"])
def where(request):
    return ["--url", request.getfixturevalue("service").url] if request.param == "remote" else []


@pytest.fixture
def flatzinc(innsat, tmp_path, where):
    def flatzinc(text, *flags):
        (tmp_path / "f.fzn").write_text(text)
        return innsat("flatzinc", tmp_path / "f.fzn", *flags, *where)

    return flatzinc


@contextmanager
def started(*arguments):
    command = [sys.executable, "-m", "app.cli", "flatzinc", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def test_minizinc_lists_the_same_solutions_as_with_gecode(innsat, tmp_path):
    (tmp_path / "m.mzn").write_text(GLOBALS)
    environment = {**os.environ, "MZN_SOLVER_PATH": innsat("minizinc").out.strip()}

    def minizinc(*flags):
        command = ["minizinc", "-a", "m.mzn", "--solver", *flags]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    flags = ["-f", "-p", "1", "-r", "7", "--algorithm", "auto", "--fzn", "kept.fzn"]
    found = solutions(minizinc("innsat", *flags))
    assert found == solutions(minizinc("gecode", "-G", "std"))
    assert len(found) > 10
    for name in "all_different_int", "circuit", "cumulative", "disjunctive", "table":
        assert f"_{name}(" in (tmp_path / "kept.fzn").read_text()


def test_solutions_differ_in_what_is_printed(flatzinc):
    every = flatzinc(f"{PAIRS} solve satisfy;", "-a").out
    assert (every.count("a = "), every.count(LAST)) == (3, 1)
    assert every.endswith("-\n==========\n")
    two = flatzinc(f"{PAIRS} solve satisfy;", "-n", 2).out
    assert (two.count("a = "), two.count("=====")) == (2, 0)


def test_verdicts(flatzinc):
    best = flatzinc(f"{PAIRS} solve maximize a;", "-s")
    assert not best.code and best.out.startswith(f"{LAST}==========\n")
    assert "%%%mzn-stat: objective=3\n" in best.out
    impossible = "constraint int_lt(a,0); solve satisfy;"
    assert flatzinc(PAIRS + impossible).out == "=====UNSATISFIABLE=====\n"
    assert "is a float" in flatzinc("var float: f; solve satisfy;").code


def test_nothing_is_proved_within_guessed_bounds(flatzinc):
    outcome = flatzinc("var int: x; constraint int_lt(5000000000,x); solve satisfy;")
    assert outcome.out == "=====UNKNOWN=====\n"
    assert "'x' has no bounds" in outcome.err


def test_a_limit_ends_the_search(innsat, tmp_path):
    assert innsat("flatzinc", endless(tmp_path), "-n", 1).out.count("missed") == 1
    assert "==========" not in innsat("flatzinc", endless(tmp_path), "-t", 1).out


def test_better_solutions_come_at_once_and_a_signal_ends_the_search(tmp_path, where):
    with started(endless(tmp_path), "-i", *where) as process:
        first = process.stdout.readline()
        process.send_signal(signal.SIGINT)
        lines = (first + process.stdout.read()).splitlines()
        assert process.wait() == 0
    found = [int(line.removeprefix("missed = ")[:-1]) for line in lines[::2]]
    assert found == sorted(set(found), reverse=True)
    assert set(lines[1::2]) == {"----------"}
