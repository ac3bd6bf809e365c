import json
import pwd
import shutil
import signal
import subprocess
from contextlib import closing
from types import SimpleNamespace

import pytest

from app.supervisor.folder import DataFolder
from solver.errors import InputError
from worker.errors import Full
from worker.settings import Settings
from worker.store.blobs.folder import check_disk


def test_what_a_killed_supervisor_left_is_ended_and_nothing_else(tmp_path):
    leftover, stranger = (subprocess.Popen(["sleep", "600"], process_group=0) for _ in range(2))
    try:
        folder = DataFolder(tmp_path)
        folder.remember([leftover.pid, stranger.pid])
        folder.close()
        births = json.loads((tmp_path / "lock").read_text())
        births[str(stranger.pid)] -= 60  # As if its id had been another process's.
        (tmp_path / "lock").write_text(json.dumps(births))

        DataFolder(tmp_path).close()
        assert leftover.wait(60) == -signal.SIGKILL
        assert stranger.poll() is None
    finally:
        for process in leftover, stranger:
            process.kill()
            process.wait()


def test_only_the_embedded_store_misses_a_home_folder(monkeypatch):
    monkeypatch.delenv("HOME", raising=False)
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    monkeypatch.setattr(pwd, "getpwuid", {}.__getitem__)
    settings = Settings()
    with pytest.raises(InputError, match="--data-dir"):
        DataFolder(settings.data_dir)


def test_room_is_held_back_until_the_disk_is_full(tmp_path, monkeypatch):
    def held_with(free):
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free, total=2**40))
        folder.keep_reserve()
        return (tmp_path / "reserve").exists()

    with closing(DataFolder(tmp_path)) as folder:
        assert [held_with(free) for free in (2**30, 2**22, 0, 2**24)] == [True, True, False, False]
        with pytest.raises(Full, match="delete old jobs"):
            check_disk(tmp_path)
        assert not held_with(0)
        with pytest.raises(Full, match="Free some space"):
            check_disk(tmp_path)
