"""Damage before the journal's end never loses a job unless the operator says so."""

import shutil
import subprocess
import sys
from contextlib import closing

import pytest

from app.supervisor.embedded import EmbeddedStore
from solver.errors import InputError
from tests.support.jobs import submit
from tests.support.service import Command, environment
from worker.model import ANONYMOUS
from worker.settings import Settings
from worker.store import Store

# Each spoils the first of the writes that it is given.
DAMAGES = {
    "a bad byte": lambda writes: b"\xff" + writes[1:],
    "a comment mark": lambda writes: b"#" + writes[1:],
    "an unknown command": lambda writes: writes.replace(b"\nHSET\r", b"\nHSEX\r", 1),
    "a length past the end": lambda writes: writes.replace(b"HSET\r\n$", b"HSET\r\n$9999", 1),
    "a lost block": lambda writes: bytes(64) + writes[64:],
}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """A journal of five jobs, the first two's ids, and where the third's write begins."""
    folder = tmp_path_factory.mktemp("journal")
    server = EmbeddedStore(folder)
    server.start()
    with closing(Store(Settings(redis_url=server.url))) as store:
        early = {submit(store), submit(store)}
        offset = commands(folder).stat().st_size
        for _ in range(3):
            submit(store)
    server.kill()
    return folder / "appendonlydir", early, offset


@pytest.fixture
def folder(written, tmp_path):
    shutil.copytree(written[0], tmp_path / "appendonlydir")
    return tmp_path


def commands(folder):
    (file,) = folder.glob("appendonlydir/*.incr.aof")
    return file


def contents(journal):
    return {file.name: file.read_bytes() for file in journal.iterdir()}


def spoil(folder, offset, damage):
    whole = commands(folder).read_bytes()
    commands(folder).write_bytes(whole[:offset] + DAMAGES[damage](whole[offset:]))


def jobs_after_start(folder, **options):
    server = EmbeddedStore(folder, **options)
    try:
        server.start()
        with closing(Store(Settings(redis_url=server.url))) as store:
            return {job.id for job in store.jobs.page(ANONYMOUS)[0]}
    finally:
        server.kill()


@pytest.mark.parametrize("damage", DAMAGES)
def test_early_damage_is_cut_only_on_request(written, folder, damage):
    _, early, offset = written
    spoil(folder, offset, damage)
    before = contents(folder / "appendonlydir")
    with pytest.raises(InputError, match=f"after byte {offset:,}.* 3 jobs.*--cut-journal"):
        jobs_after_start(folder)
    assert contents(folder / "appendonlydir") == before

    assert jobs_after_start(folder, cut_journal=True) == early
    (copy,) = folder.glob("damaged-*")
    assert contents(copy) == before
    assert jobs_after_start(folder) == early


def test_a_short_file_before_the_last_is_no_torn_end(written, folder):
    """A crash during a rewrite leaves two files of commands."""
    _, early, offset = written
    first, whole = commands(folder), commands(folder).read_bytes()
    first.write_bytes(whole[: offset + 20])
    first.with_name("appendonly.aof.2.incr.aof").write_bytes(whole[offset:])
    with (folder / "appendonlydir/appendonly.aof.manifest").open("a") as manifest:
        manifest.write("file appendonly.aof.2.incr.aof seq 2 type i\n")
    with pytest.raises(InputError, match="3 jobs"):
        jobs_after_start(folder)
    assert jobs_after_start(folder, cut_journal=True) == early


@pytest.mark.parametrize("name", ["*.manifest", "*.base.rdb", "*.incr.aof"])
def test_a_missing_file_does_not_start_an_empty_store(folder, name):
    next(folder.glob(f"appendonlydir/{name}")).unlink()
    before = contents(folder / "appendonlydir")
    with pytest.raises(InputError, match="would lose every job"):
        jobs_after_start(folder, cut_journal=True)
    assert contents(folder / "appendonlydir") == before


@pytest.mark.parametrize("position", [0, 30])
def test_a_damaged_snapshot_is_refused(folder, position):
    (snapshot,) = folder.glob("appendonlydir/*.base.rdb")
    content = bytearray(snapshot.read_bytes())
    content[position] ^= 1
    snapshot.write_bytes(content)
    with pytest.raises(InputError, match="snapshot"):
        jobs_after_start(folder)


def test_a_command_that_cannot_be_replayed_is_logged(folder, caplog):
    addition = b"*3\r\n$6\r\nINCRBY\r\n$8\r\ninnsat:x\r\n$1\r\n?\r\n"
    commands(folder).write_bytes(commands(folder).read_bytes() + addition)
    assert len(jobs_after_start(folder)) == 5
    assert "damaged commands" in caplog.text


def test_the_command_refuses_and_then_takes_the_flag(written, folder):
    spoil(folder, written[2], "a bad byte")
    serve = [sys.executable, "-m", "app.cli", "serve"]
    variables = environment(port=0, data_dir=folder)
    refused = subprocess.run(serve, env=variables, capture_output=True, text=True, timeout=120)
    assert refused.returncode == 1
    assert "innsat serve --cut-journal" in refused.stderr

    allowed = Command([*serve, "--cut-journal"], folder / "serve.log", variables)
    try:
        allowed.await_output('"jobs": 3')
    finally:
        allowed.kill()
