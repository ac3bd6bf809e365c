"""The cache and the precompile hooks, on a small package of kernels in fresh processes."""

import json
import os
import subprocess
import sys
import time

import pytest

from solver.kernels.cache import STALE_SECONDS, prune

FILES = {
    "sizes": "STEP = 1\nUNUSED = 1\n",
    "pairs": """
from typing import NamedTuple

class Pair(NamedTuple):
    first: int
    second: int
""",
    "helpers": """
from solver.kernels.jit import inline

@inline
def scaled(x):
    return 10 * x
""",
    "alpha": """
from helpers import scaled
from sizes import STEP
from solver.kernels.jit import kernel

@kernel
def alpha(x):
    return scaled(x) + STEP
""",
    "beta": """
from pairs import Pair
from solver.kernels.jit import kernel

@kernel
def beta(pair: Pair):
    return pair.first
""",
}

# numba is imported once. Each request then runs in a fork, which has not seen the package.
SERVER = """
import json, os, sys, traceback
import numba
numba.njit(lambda: 0)()
import solver.kernels.jit
from solver.kernels import precompile

for line in sys.stdin:
    folder, code = json.loads(line)
    if not os.fork():
        sys.path.insert(0, folder)
        os.environ["INNSAT_CACHE_DIR"] = folder
        try:
            exec(code)
        except BaseException:
            answer = traceback.format_exc()
        print(json.dumps(answer), flush=True)
        os._exit(0)
    os.wait()
"""

IMPORTS = """
from alpha import alpha
from beta import beta
from pairs import Pair
call_alpha, call_beta = lambda: alpha(1), lambda: beta(Pair(first=3, second=4))
compiled = lambda: [each.__name__ for each in (alpha, beta) if each.stats.cache_misses]
"""
CALL_BOTH = "answer = [call_alpha(), call_beta(), compiled()]"


@pytest.fixture(scope="module")
def server():
    command = [sys.executable, "-B", "-c", SERVER]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as it:
        yield it


@pytest.fixture
def run(server, tmp_path):
    """Run code beside the package in a fresh process, and return its `answer`."""
    for name, text in FILES.items():
        (tmp_path / f"{name}.py").write_text(text)

    def ask(code):
        print(json.dumps([str(tmp_path), IMPORTS + code]), file=server.stdin, flush=True)
        return json.loads(server.stdout.readline())

    return ask


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("alpha", "+ STEP", "- STEP", [9, 3, ["alpha"]]),
        ("helpers", "10 * x", "20 * x", [21, 3, ["alpha"]]),
        ("sizes", "STEP = 1", "STEP = 2", [12, 3, ["alpha"]]),
        ("pairs", "first: int\n    second", "second: int\n    first", [11, 3, ["beta"]]),
        ("sizes", "UNUSED = 1", "UNUSED = 2", [11, 3, []]),
    ],
)
def test_a_change_recompiles_only_what_depends_on_it(run, tmp_path, file, old, new, expected):
    assert run(CALL_BOTH) == [11, 3, ["alpha", "beta"]]
    (tmp_path / f"{file}.py").write_text(FILES[file].replace(old, new))
    assert run(CALL_BOTH) == expected


def test_code_that_is_upgraded_while_it_runs_is_not_cached_as_the_new_code(run, tmp_path):
    upgraded = FILES["helpers"].replace("10 * x", "20 * x")
    upgrade = f"open({str(tmp_path / 'helpers.py')!r}, 'w').write({upgraded!r})\n"
    assert run(upgrade + CALL_BOTH)[0] == 11
    assert run(CALL_BOTH) == [21, 3, ["alpha"]]


def test_stale_folders_go_at_the_next_compile_unless_they_are_in_use(run, tmp_path):
    run(CALL_BOTH)
    (old_alpha,), (beta,) = (tmp_path.glob(f"kernels/{name}.*") for name in ("alpha", "beta"))
    age(old_alpha, beta)
    (tmp_path / "sizes.py").write_text("STEP = 2")
    assert run("answer = [call_beta(), call_alpha()]") == [3, 12]
    assert (old_alpha.exists(), beta.exists()) == (False, True)


def test_pruning_takes_nothing_of_anyone_else(tmp_path):
    foreign, stale = tmp_path / "notes-0123456789ab", tmp_path / "kernels" / "a.a-0123456789ab"
    for folder in foreign, stale:
        folder.mkdir(parents=True)
    age(foreign, stale)
    prune(tmp_path / "kernels")
    assert (foreign.exists(), stale.exists()) == (True, False)


def test_kernels_work_with_nowhere_to_keep_them(run, tmp_path):
    nowhere = f"""
for name in "INNSAT_CACHE_DIR", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME":
    os.environ[name] = {str(tmp_path / "sizes.py")!r}
precompile.compile_now([precompile.Hook("a", call_alpha), precompile.Hook("b", call_beta)])
"""
    assert run(nowhere + CALL_BOTH) == [11, 3, ["alpha", "beta"]]
    assert not (tmp_path / "kernels").exists()


def test_other_processes_compile_each_kernel_once_and_this_one_loads_it(run, tmp_path):
    log = tmp_path / "compiled"
    side_by_side = f"""
def both():
    call_alpha(), call_beta()
    with open({str(log)!r}, "a") as log:
        log.writelines(f"{{name}}:{{os.getpid()}} " for name in compiled())

precompile.usable_cores = lambda: 2
hooks = [precompile.Hook(name, lambda: both()) for name in "abc"]
missing = precompile.load_cached(hooks)
precompile.compile_now(missing)
answer = [len(missing), compiled(), precompile.load_cached(hooks)]
"""
    assert run(side_by_side) == [3, [], []]
    by_process = set(log.read_text().split())
    assert sorted(each.partition(":")[0] for each in by_process) == ["alpha", "beta"]


def test_an_error_in_another_process_is_raised_in_this_one(run):
    failing = """
precompile.usable_cores = lambda: 2
precompile.compile_now([precompile.Hook(name, lambda: alpha(None)) for name in "ab"])
"""
    assert "TypingError" in run(failing)


def test_the_service_does_not_wait_for_a_rare_hook_which_is_then_cached(run):
    starting = """
import multiprocessing, threading
from solver import compiling

ready = multiprocessing.Event()
def rare():
    if multiprocessing.parent_process():
        ready.wait()
    call_beta()

compiling.all_hooks = lambda: [precompile.Hook("a", call_alpha), precompile.Hook("b", rare, True)]
compiling.print = lambda *_, **__: None
compiling.compile_for_service()
answer = [len(alpha.signatures), len(beta.signatures)]
ready.set()
for thread in set(threading.enumerate()) - {threading.main_thread()}:
    thread.join()
"""
    assert run(starting) == [1, 0]
    assert run(CALL_BOTH) == [11, 3, []]


def age(*folders):
    for folder in folders:
        os.utime(folder, (time.time() - STALE_SECONDS - 60,) * 2)
