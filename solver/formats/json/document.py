"""Parse a JSON file without holding all of its clauses as Python lists."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from solver.errors import InputError, TooLarge, excerpt
from solver.formats.json.lists import EXAMPLE, PackedClauses
from solver.formats.json.places import read_decimal
from solver.formats.json.scanner import scan_clauses
from solver.formats.reading import refusal
from solver.formats.text import Text
from solver.formats.unpacking.compression import CHUNK
from solver.limits import Limits

# Parsed JSON takes twenty times its size and holds the GIL, so a long list of clauses is scanned
# by a kernel, and what has to be parsed at once is bounded.
MIN_SCANNED = 2**10
MAX_AT_ONCE = 2**26
MAX_CONTAINERS = 2**23  # Each list or object takes some 70 bytes, though it is written in two.
CLAUSES_START = re.compile(r'"clauses"\s*:\s*\[|\A\s*\[')
STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')
NOT_UNICODE = "The JSON has text that is not Unicode. Save it as UTF-8."


def is_json(text: Text) -> bool:
    start = next(filter(None, (piece.lstrip() for piece in text.pieces())), b"")
    return bool(re.match(rb"""\{(?!\\rtf)|\[\s*([-\d\[\]{"']|\Z)""", start))


def parse_json(text: Text, limits: Limits) -> dict[str, Any]:
    """A JSON object, whose `clauses` are already packed if they are many. A list is `clauses`."""
    packed, written, start, lines_taken = PackedClauses(limits), "", None, 0
    for part in _decoded(text):
        written = (written + part).removeprefix("\ufeff")
        start = start or _find_clauses(written)
        if start and len(written) > start + MIN_SCANNED:
            literals, lengths, taken = scan_clauses(written[start:], limits.max_variables)
            packed.add_arrays(literals, lengths)
            end = start + taken
            lines_taken += written.count("\n", start, end)
            written = written[:start] + written[end:]
        if len(written) > MAX_AT_ONCE:
            packed.refuse(_first_value(written, start) if start else [])
            raise TooLarge(
                f"Besides {packed.count:,} well-formed `clauses`, the JSON has more than "
                f"{MAX_AT_ONCE:,} characters. Check the next clause, or send DIMACS."
            )
    if written.count("[") + written.count("{") > MAX_CONTAINERS and _too_many_containers(written):
        raise TooLarge(f"The JSON has more than {MAX_CONTAINERS:,} lists and objects. Send less.")
    parsed = _parse(written, lines_taken)
    document: dict[str, Any] = {"clauses": parsed} if isinstance(parsed, list) else parsed
    if packed.count:
        packed.extend(document["clauses"])
        document["clauses"] = packed
    return document


def _too_many_containers(written: str) -> bool:
    """A bracket in a rule or a name opens nothing."""
    bare = STRING.sub("", written)
    return bare.count("[") + bare.count("{") > MAX_CONTAINERS


def _decoded(text: Text) -> Iterator[str]:
    try:
        yield from text.decoded()
    except UnicodeError:
        raise InputError(NOT_UNICODE) from None


def _find_clauses(written: str) -> int | None:
    """Just inside the list of clauses, if what is written up to there shows it to be that."""
    if not (found := CLAUSES_START.search(written, 0, CHUNK)):
        return None
    closing = "]}" if "clauses" in found[0] else "]"
    outline = _attempt(written[: found.end()] + closing)
    return found.end() if outline == [] or (outline and "clauses" in outline) else None


def _first_value(written: str, at: int) -> list[Any]:
    try:
        return [json.JSONDecoder().raw_decode(written[at : at + CHUNK].lstrip())[0]]
    except (ValueError, RecursionError):
        return []


def _attempt(written: str) -> Any:
    try:
        return json.loads(written)
    except (ValueError, RecursionError):
        return None


def _parse(written: str, lines_taken: int) -> Any:
    try:
        document = json.loads(written, object_pairs_hook=_without_repeats, parse_float=read_decimal)
        if "\\u" in written:
            json.dumps(document, ensure_ascii=False, default=str).encode()
        return document
    except InputError:
        raise
    except json.JSONDecodeError as error:
        near = excerpt(written[max(0, error.pos - 10) : error.pos + 30])
        fault = f"the JSON is not valid near {near} ({error.msg})"
        raise refusal(error.lineno + lines_taken, f"{fault}. Write it as in {EXAMPLE}.") from None
    except UnicodeError:
        raise InputError(NOT_UNICODE) from None
    except (ValueError, RecursionError):
        raise InputError(
            f"The JSON is nested too deeply, or has too long a number. Write it as in {EXAMPLE}."
        ) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(unique := dict(pairs)) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"The JSON has the key {excerpt(key)} twice in one object. Keep one.")
    return unique
