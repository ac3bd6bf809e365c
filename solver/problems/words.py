"""Lists of variables and assumptions as users write them, before a problem gives them meaning."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from pydantic import StrictInt

Word: TypeAlias = StrictInt | str

NUMBERS = re.compile(r"[\[\sv]*+(?:[+-]?[0-9]{1,30}+[\s,v]*+)++\]?\s*+")
# Quotes keep the blanks in a name or a value: -"Audio player", or colour="dark red".
QUOTED, WORD = re.compile(r'"([^"]*)"'), re.compile(r'(?:"[^"]*"|\S)+')


def read_words(value: object, *, as_object: bool) -> object:
    """A list of numbers and names, or an object if `as_object`, from text or a collection."""
    if isinstance(value, str):
        value = _from_text(value)
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Mapping) and as_object:
        return {str(_word(name)): _value(each) for name, each in value.items()}
    if isinstance(value, Mapping):
        raise ValueError("it should be a list of variables")
    words = [_word(each) for each in (value if isinstance(value, Iterable) else [value])]
    # A `v` line ends in 0. Among variables it is left for the vocabulary, as it may be a name.
    return words[:-1] if as_object and words[-1:] == [0] else words


def _from_text(text: str) -> object:
    if NUMBERS.fullmatch(text) and not re.search(r"v\S|\Sv|[0-9][+-]", text.strip("[]")):
        return [_number(each) for each in re.findall(r"[+-]?[0-9]+", text)]
    if text.lstrip().startswith(("[", "{")):
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            if text.lstrip().startswith("{"):
                raise ValueError("it starts like a JSON object, but is not one") from None
    words = (QUOTED.sub(r"\1", word) for word in WORD.findall(text))
    return [_number(word) if re.fullmatch(r"-?[0-9]{1,18}", word) else word for word in words]


def _number(digits: str) -> int | str:
    """A word such as `007` stays text, since it may be a name."""
    return digits if re.match(r"0[0-9]", digits) else int(digits)


def _word(word: object) -> int | str:
    word = word.item() if hasattr(word, "item") else word
    if isinstance(word, bool) or not isinstance(word, int | str):
        raise ValueError("it should hold only whole numbers and names")
    if isinstance(word, str) and not word.isascii():
        return word.encode(errors="replace").decode()  # A lone surrogate could not be stored.
    return word


def _value(value: object, may_list: bool = True) -> object:
    value = value.tolist() if hasattr(value, "tolist") else value
    if may_list and isinstance(value, list | tuple | set | frozenset):
        return [_value(each, may_list=False) for each in value]
    return value if isinstance(value, bool) else _word(value)
