"""The embedded store's journal: tell a torn last write from damage that would lose jobs.

The journal is a snapshot, then files of commands in Redis's protocol, all listed in a manifest.
A write is one command, or several between MULTI and EXEC.
"""

import mmap
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

MANIFEST = "appendonly.aof.manifest"
COMMAND = re.compile(rb"\*([1-9]\d{0,8})\r\n\$(\d{1,2})\r\n([A-Za-z]+)\r\n")
ARGUMENT = re.compile(rb"\$(\d{1,10})\r\n")
JOB_KEY = re.compile(rb"\r\ninnsat:job:([0-9a-f]+)\r\n")

Content = bytes | mmap.mmap


@dataclass(frozen=True)
class Damage:
    file: Path
    offset: int  # Where the last whole write before the damage ends.
    later_files: tuple[Path, ...]
    is_torn_end: bool  # No whole command follows it, so the write was never acknowledged.

    def loss(self) -> tuple[int, int]:
        """How many bytes a cut would take, and how many jobs they make or change."""
        size, jobs = 0, set()
        for file in self.file, *self.later_files:
            start = self.offset if file == self.file else 0
            with _opened(file) as content:
                size += len(content) - start
                jobs.update(JOB_KEY.findall(content, start))
        return size, len(jobs)

    def cut(self) -> None:
        """The last file goes first, so that a crash meanwhile leaves no gap in the journal."""
        for file in *reversed(self.later_files), self.file:
            with file.open("r+b") as opened:
                opened.truncate(self.offset if file == self.file else 0)
                os.fsync(opened.fileno())


def lacks_manifest(journal: Path) -> bool:
    """The server would start empty, and write over the files. Its first start leaves such too."""
    if (journal / MANIFEST).exists():
        return False
    rewritten = any(file.name != "appendonly.aof.1.base.rdb" for file in journal.glob("app*.rdb"))
    return rewritten or any(file.stat().st_size for file in journal.glob("*.incr.aof"))


def find_damage(journal: Path, unknown_command: bytes | None = None) -> Damage | None:
    """The first fault in the files of commands. Only the server knows which commands exist."""
    listed = re.findall(rb"^file (\S+) .*type i", (journal / MANIFEST).read_bytes(), re.MULTILINE)
    files = [journal / os.fsdecode(name) for name in listed]
    for number, file in enumerate(files, 1):
        with _opened(file) as content:
            whole, readable = _read(content, unknown_command)
            if whole < len(content):
                later = tuple(each for each in files[number:] if each.stat().st_size)
                goes_on = later or _has_command(content, readable + 1)
                return Damage(file, whole, later, is_torn_end=not goes_on)
    return None


def _read(content: Content, unknown_command: bytes | None) -> tuple[int, int]:
    """Where the last whole write ends, and where the last whole command does."""
    whole = position = 0
    in_transaction = False
    while command := _command_at(content, position):
        name, end = command
        if name == unknown_command:
            break
        position = end
        if name.upper() in (b"MULTI", b"EXEC"):
            in_transaction = name.upper() == b"MULTI"
        if not in_transaction:
            whole = position
    return whole, position


def _command_at(content: Content, position: int) -> tuple[bytes, int] | None:
    """The name and the end of the command that starts here, if it is whole."""
    head = COMMAND.match(content, position)
    if not head or int(head[2]) != len(head[3]):
        return None
    position = head.end()
    for _ in range(int(head[1]) - 1):
        argument = ARGUMENT.match(content, position)
        if not argument:
            return None
        position = argument.end() + int(argument[1]) + 2
        if content[position - 2 : position] != b"\r\n":
            return None
    return head[3], position


def _has_command(content: Content, start: int) -> bool:
    return any(_command_at(content, head.start()) for head in COMMAND.finditer(content, start))


@contextmanager
def _opened(file: Path) -> Iterator[Content]:
    if not file.stat().st_size:  # An empty file cannot be mapped.
        yield b""
        return
    with file.open("rb") as opened, mmap.mmap(opened.fileno(), 0, prot=mmap.PROT_READ) as content:
        yield content
