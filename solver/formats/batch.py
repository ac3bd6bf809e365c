"""Read many problems at once: loose files, archives, or both."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import IO

from solver.errors import InputError, TooLarge
from solver.formats.reading import Reading, check_kind
from solver.formats.single import read_text
from solver.formats.text import Text
from solver.formats.unpacking.archives import Litter, Member, litter, members
from solver.formats.unpacking.compression import chunks
from solver.formats.unpacking.unpacker import Source, Unpacker, size_of
from solver.limits import DEFAULT_LIMITS, Limits
from solver.problems import Kind

LITTER_PER_FILE = 3


def read_batch(
    files: Sequence[tuple[str, Source]],
    *,
    kind: Kind | None = None,
    strict: bool = False,
    lenient: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    max_files: int = 10_000,
) -> Iterator[tuple[str, Reading | InputError]]:
    """Each file's name with its reading, or with the reason why it has none, which may be `Litter`.

    The limits on bytes hold for all files together. Past one, TooLarge is raised before anything
    is yielded.
    """
    check_kind(kind)
    with Unpacker(limits) as opener:
        uploads = [(name, opener.open(source)) for name, source in files]
        opener.check_sent(sum(size_of(upload) for _, upload in uploads))
        # Files in an archive can be packed themselves, so only unpacking them tells their size.
        counts = Counter[bool]()
        for _, text in _plain_files(uploads, limits):
            counts[isinstance(text, Litter)] += 1
            if counts[False] > max_files or counts[True] > LITTER_PER_FILE * max_files:
                raise TooLarge(f"The batch has more than {max_files:,} files. Split it.")
        for name, text in _plain_files(uploads, limits):
            try:
                if isinstance(text, InputError):
                    raise text
                yield name, read_text(text, kind, strict, limits, lenient)
            except InputError as error:
                yield name, error


def _plain_files(
    uploads: list[tuple[str, IO[bytes]]], limits: Limits
) -> Iterator[tuple[str, Text | InputError]]:
    """Each is closed when the next is asked for."""
    total = 0
    for name, upload in uploads:
        with Unpacker(limits, already=total) as outer:
            inside, skipped = _members(name, upload, outer)
            yield from skipped.items()
            for member in inside:
                with Unpacker(limits, already=total) as inner:
                    yield member.name, _plain(member, inner)
                    total += inner.largest
            total = max(total, outer.already + outer.largest)


def _members(
    name: str, upload: IO[bytes], unpacker: Unpacker
) -> tuple[list[Member], dict[str, Litter]]:
    """What is no archive, or not a sound one, is its own only member."""
    try:
        listed = members(unpacker.decompressed(upload)) or []
        if inside := [member for member in listed if not litter(member.name)]:
            unpacker.check_unpacked(sum(member.size for member in inside))
            return inside, dict(filter(None, (litter(member.name) for member in listed)))
    except TooLarge:
        raise
    except InputError:
        pass
    return [Member(name, size_of(upload), partial(_from_start, upload))], {}


def _from_start(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return chunks(file)


def _plain(member: Member, unpacker: Unpacker) -> Text | InputError:
    try:
        return Text(*unpacker.plain(unpacker.extracted(member), member.name))
    except TooLarge:
        raise
    except InputError as error:
        return error
