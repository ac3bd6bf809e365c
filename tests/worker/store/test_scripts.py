import re

import pytest

from worker.errors import Unavailable
from worker.store.sources import FOLDER


@pytest.mark.parametrize(
    ("script", "file", "code"),
    [("heartbeat", "heartbeat", "args.slots"), ("read_problem", "library/keys", "table.concat")],
)
def test_an_error_names_its_true_file_and_line(store, caplog, script, file, code):
    with pytest.raises(Unavailable):
        store._scripts.run(script, owner=[], id=[])
    [logged] = [record.error for record in caplog.records]
    [line] = set(re.findall(rf"lua/{file}\.lua:(\d+)", logged))
    assert code in (FOLDER / f"{file}.lua").read_text().splitlines()[int(line) - 1]
