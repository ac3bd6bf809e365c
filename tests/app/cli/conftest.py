import io
import signal
import sys

import pytest

from app.cli import main
from tests.support.commands import Outcome


@pytest.fixture
def innsat(monkeypatch, capsys):
    """Runs the command in this process, which has the kernels loaded."""

    def innsat(*arguments, stdin=b"", main=main):
        monkeypatch.setattr(sys, "argv", ["innsat", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as end:
            main()
        return Outcome(end.value.code, *capsys.readouterr())

    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    yield innsat
    for number, handler in handlers.items():
        signal.signal(number, handler)
