import asyncio
import json

import numpy as np
import pytest

from app.replies import ITEMS_PER_PIECE, json_reply, to_csv


@pytest.mark.parametrize("length", [ITEMS_PER_PIECE + 1, 2 * ITEMS_PER_PIECE])
def test_long_arrays_are_written_in_pieces_that_add_up(length):
    numbers = np.arange(length, dtype=np.int32)

    async def pieces():
        reply = json_reply({"a": {"array": numbers, "empty": {}}, "list": numbers.tolist(), "z": 1})
        return [piece async for piece in reply.body_iterator]

    written = asyncio.run(pieces())
    assert max(piece.count(b",") for piece in written) <= ITEMS_PER_PIECE
    plain = numbers.tolist()
    assert json.loads(b"".join(written)) == {
        "a": {"array": plain, "empty": {}},
        "list": plain,
        "z": 1,
    }


@pytest.mark.parametrize("text", ["=1", "+1", "-1", "@a", "\t=1", " =1"])
def test_text_never_becomes_a_formula(text):
    assert to_csv([[text, -1, None]]) == f"'{text},-1,\r\n"


def test_a_table_spells_booleans_as_json_does():
    assert to_csv([[True, False, 1, 0]]) == "true,false,1,0\r\n"
