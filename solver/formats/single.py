"""Read one problem, whatever form it comes in."""

from collections.abc import Mapping
from typing import Any

from solver.errors import InputError
from solver.formats.foreign import refuse_foreign
from solver.formats.json.forms import read_problem
from solver.formats.reading import Reading
from solver.formats.registry import FORMATS
from solver.formats.text import Text
from solver.formats.unpacking.unpacker import Source, Unpacker
from solver.limits import DEFAULT_LIMITS, Limits
from solver.problems import Kind


def read(
    source: Source,
    *,
    kind: Kind | None = None,
    strict: bool = False,
    lenient: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> Reading:
    """Read a file of any supported format, packing and encoding.

    Raises InputError, or TooLarge past a limit. With `strict`, a warning is raised as well.
    With `lenient`, a file that has two readings is given the likelier.
    """
    with Unpacker(limits) as unpacker:
        text = Text(*unpacker.plain(unpacker.open(source), str(getattr(source, "name", ""))))
        return read_text(text, kind, strict, limits, lenient)


def read_document(
    document: Mapping[str, Any],
    *,
    kind: Kind | None = None,
    strict: bool = False,
    lenient: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    in_request: bool = False,
) -> Reading:
    """Read a problem from parsed JSON.

    Faulty `names` are refused `in_request`. A file gets a warning.
    """
    return read_problem(document, limits, in_request).as_asked(kind, strict, lenient)


def read_text(
    text: Text, kind: Kind | None, strict: bool, limits: Limits, lenient: bool = False
) -> Reading:
    read_format = next(each.read for each in FORMATS if each.recognises(text))
    try:
        reading = read_format(text, kind, limits)
    except InputError:
        refuse_foreign(text)
        raise
    return reading.as_asked(kind, strict, lenient)
