"""Read the steps of a proof, in text or binary LRAT, from pieces that are cut anywhere."""

import codecs
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Int64s, Records, UInt8s
from solver.check.proofs import faults
from solver.check.proofs.faults import ProofError
from solver.kernels.jit import kernel

# A step's literals are `numbers[literals:hints]`, and its hints are `numbers[hints:end]`. A
# deletion has the id 0, and the clauses that it deletes in place of hints. `place` is a line of
# text, or a byte of a binary proof.
STEP = np.dtype([(name, np.int64) for name in ("id", "literals", "hints", "end", "place")])
DELETION = 0
MAX_VARIABLE = 2**30
MAX_DIGITS = 18
MAX_SHIFT = 56  # Nine bytes of seven bits fit a signed number.
SHORTEST_STEP = 2
NEWLINE, SPACE, MINUS, ZERO, NINE, ADD, COMMENT, DELETE = b"\n -09acd"
TAB, RETURN = b"\t\r"


class Steps(NamedTuple):
    table: Records
    numbers: Int64s
    highest_variable: int


class StepReader:
    def __init__(self) -> None:
        self._binary: bool | None = None
        self._pending = bytearray()
        self._enough = len(codecs.BOM_UTF8)
        self._place = 1
        self._table, self._numbers = np.empty(0, STEP), np.empty(0, np.int64)

    def read(self, piece: bytes) -> Iterator[Steps]:
        """The steps that this piece completes, valid until the next. An empty piece is the end.

        ProofError comes after the steps that precede the fault, since they may hold an earlier one.
        """
        self._pending += piece
        if piece and len(self._pending) < self._enough:
            return
        if self._binary is None:
            self._binary = self._pending.startswith((b"a", b"d"))
            self._pending = self._pending.removeprefix(codecs.BOM_UTF8)
        if not piece and not self._binary:
            self._pending += b"\n"
        if len(self._numbers) < len(self._pending):
            self._numbers = np.empty(2 * len(self._pending), np.int64)
            self._table = np.empty(len(self._numbers) // SHORTEST_STEP + 1, STEP)
        parse = _parse_binary if self._binary else _parse_text
        fault, used, self._place, count, highest = parse(
            np.frombuffer(self._pending, np.uint8), self._place, self._table, self._numbers
        )
        self._pending = self._pending[used:]
        # A step that spans many pieces is not parsed again for each of them.
        self._enough = 2 * len(self._pending) * (used == 0)
        if count:
            table = self._table[:count]
            yield Steps(table, self._numbers[: table["end"][-1]], highest)
        if fault or (self._pending and not piece):
            raise self.error(self._place, faults.SENTENCES[fault or faults.UNFINISHED])

    def read_all(self, pieces: Iterable[bytes]) -> Iterator[Steps]:
        for piece in filter(None, pieces):
            yield from self.read(piece)
        yield from self.read(b"")

    def error(self, place: int, sentence: str) -> ProofError:
        return ProofError(f"{'Byte' if self._binary else 'Line'} {place}: {sentence}")


@kernel
def _parse_text(
    text: UInt8s, line: int, table: Records, numbers: Int64s
) -> tuple[int, int, int, int, int]:
    """Returns a fault, the bytes used, the next line, the steps and their highest variable."""
    size = len(text)
    while size and text[size - 1] != NEWLINE:  # So no loop below can pass the end.
        size -= 1
    at = count = filled = highest = 0
    while at < size:
        step = table[count]
        step["literals"], step["place"] = filled, line
        zeros_due = -1  # Until the step's id has been read.
        while text[at] != NEWLINE:
            byte = text[at]
            if byte == SPACE or TAB <= byte <= RETURN:
                at += 1
            elif byte == COMMENT and zeros_due <= 0:
                while text[at] != NEWLINE:
                    at += 1
            elif zeros_due == 0:
                return faults.OVERLONG, at, line, count, highest
            elif byte == DELETE and zeros_due == 2 and filled == step["literals"]:
                step["id"], step["hints"], zeros_due = DELETION, filled, 1
                at += 1
            else:
                first = at = at + (byte == MINUS)
                number = 0
                while ZERO <= text[at] <= NINE:
                    number = 10 * number + (text[at] - ZERO)
                    at += 1
                if at == first or text[at] > SPACE:
                    return faults.NO_NUMBER, at, line, count, highest
                if at - first > MAX_DIGITS or (zeros_due == 2 and number > MAX_VARIABLE):
                    return faults.TOO_LARGE, at, line, count, highest
                at += text[at] == SPACE
                if zeros_due < 0:
                    # Only a deletion may have an id under 1, and its id is not kept.
                    step["id"], zeros_due = number if number and byte != MINUS else -1, 2
                elif number:
                    highest = max(highest, number if zeros_due == 2 else 0)
                    numbers[filled] = -number if byte == MINUS else number
                    filled += 1
                elif zeros_due == 2:
                    step["hints"], zeros_due = filled, 1
                else:
                    step["end"], zeros_due = filled, 0
        if zeros_due > 0:
            return faults.UNFINISHED, at, line, count, highest
        if zeros_due == 0 and step["id"] < 0:
            return faults.BAD_ID, at, line, count, highest
        count += zeros_due == 0
        at, line = at + 1, line + 1
    return faults.NONE, size, line, count, highest


@kernel
def _parse_binary(
    data: UInt8s, place: int, table: Records, numbers: Int64s
) -> tuple[int, int, int, int, int]:
    """Like `_parse_text`. A number is doubled, plus 1 if negative, and takes seven bits a byte."""
    used = count = filled = highest = 0
    while used < len(data):
        if data[used] != ADD and data[used] != DELETE:
            return faults.NO_STEP, used, place + used, count, highest
        step = table[count]
        step["id"], step["place"] = DELETION, place + used
        step["literals"] = step["hints"] = filled
        zeros_due = -1 if data[used] == ADD else 1
        at = used + 1
        code = shift = 0
        while zeros_due:
            if at == len(data):
                return faults.NONE, used, place + used, count, highest
            byte = data[at]
            code |= (byte & 127) << shift
            at, shift = at + 1, shift + 7
            if byte > 127 and shift <= MAX_SHIFT:
                continue
            number = code >> 1
            if byte > 127 or (zeros_due == 2 and number > MAX_VARIABLE):
                return faults.TOO_LARGE, used, place + used, count, highest
            if zeros_due < 0:
                if code & 1 or not number:
                    return faults.BAD_ID, used, place + used, count, highest
                step["id"], zeros_due = number, 2
            elif number:
                highest = max(highest, number if zeros_due == 2 else 0)
                numbers[filled] = -number if code & 1 else number
                filled += 1
            elif zeros_due == 2:
                step["hints"], zeros_due = filled, 1
            else:
                step["end"], zeros_due = filled, 0
            code = shift = 0
        used, count = at, count + 1
    return faults.NONE, used, place + used, count, highest
