"""From Unicode bytes to pieces of text with one kind of blank, line end and minus."""

import codecs
import io
import json
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from pathlib import PurePosixPath
from typing import IO

from solver.formats.unpacking.compression import chunks
from solver.formats.unpacking.unpacker import size_of

LONG_LINE = 2**16  # A longer line may be cut at a blank.
# Endings of a file's name that say nothing of its format.
WRAPPERS = re.compile(r"(\.(gz|xz|lzma|bz2|zst|zstd|zip|tar|tgz|txt))+$")

# What word processors and web pages put for the plain character.
LOOKALIKES = {
    " ": "\t\v\f\xa0\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B))),
    "-": "\u2010\u2011\u2012\u2013\u2014\u2015\u2212\ufe63\uff0d",
    "": "\u200b\u200e\u200f\u2060\ufeff",
}


class Text:
    """A file's text, which can be gone through any number of times, one pass after another."""

    def __init__(self, file: IO[bytes], name: str = "") -> None:
        self.file = file
        self.name = name
        self.size = size_of(file)
        file.seek(0)
        self._encoding = json.detect_encoding(file.read(4))

    @property
    def suffix(self) -> str:
        """Such as `.wcnf` for f.WCNF.gz. It is only a hint, for where the content does not tell."""
        return PurePosixPath(WRAPPERS.sub("", self.name.lower()[-255:])).suffix

    def decoded(self, errors: str = "strict") -> Iterator[str]:
        characters = codecs.getincrementaldecoder(self._encoding)(errors)
        lines = io.IncrementalNewlineDecoder(characters, translate=True)
        self.file.seek(0)
        yield from map(lines.decode, chunks(self.file))
        yield lines.decode(b"", final=True)

    def pieces(self) -> Iterator[bytes]:
        """Tidied UTF-8 in whole lines, unless a line is very long. Each piece ends in a blank."""
        yield from self._head
        yield from islice(self._pieces(), 1, None)

    @cached_property
    def _head(self) -> list[bytes]:
        """The first piece is kept, since every format looks at it to see if the file is its own."""
        return list(islice(self._pieces(), 1))

    def _pieces(self) -> Iterator[bytes]:
        rest = b""
        for part in self.decoded("backslashreplace"):  # A comment may hold any bytes.
            piece = rest + tidied(part).encode()
            end = piece.rfind(b"\n") + 1
            if not end and len(piece) > LONG_LINE:
                end = piece.rfind(b" ") + 1
                if not end:  # No number is this long: it is a comment, or will be refused.
                    piece, end = piece + b" ", len(piece) + 1
            if end:
                yield piece[:end]
            rest = piece[end:]
        if rest:
            yield rest + b" "


def tidied(text: str) -> str:
    for plain, lookalikes in LOOKALIKES.items():
        for lookalike in lookalikes:
            text = text.replace(lookalike, plain)
    return text
