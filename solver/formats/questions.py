"""The answers to questions as text, in words that `assume` and `over` would take back."""

import json
from collections.abc import Iterator
from typing import Any

from solver.problems.result import Result


def remarks(result: Result) -> Iterator[str]:
    """What goes in `c` lines, each under the name that it has in JSON."""
    fields = {f"conflict {name}": value for name, value in (result.conflict or {}).items()}
    for name in "bound", "broken", "changed", "forced", "possible", "count", "complete":
        fields[name] = getattr(result, name)
    if result.assignment is not None and isinstance(result.values, dict) and not result.count:
        fields["values"] = _signed(result.values)
    if result.proof:
        fields["proof"] = {"checked": result.proof.checked, "bytes": result.proof.bytes}
    return (
        f"{name}: {_spell(value)}".rstrip() for name, value in fields.items() if value is not None
    )


def literals_line(literals: list[int] | list[str]) -> bytes:
    return values_line([*literals, 0])


def truths_line(values: dict[str, Any]) -> bytes:
    return values_line(_signed(values))


def values_line(values: object) -> bytes:
    return f"v {_spell(values)}\n".encode()


def _signed(values: dict[str, Any]) -> list[str]:
    return ["-" * (not value) + name for name, value in values.items()]


def _spell(value: Any) -> str:
    """A list is words between blanks, and anything else is JSON. Neither breaks its line."""
    if not isinstance(value, list):
        return _as_json(value)
    return " ".join([_word(each) if isinstance(each, str) else str(each) for each in value])


def _word(word: str) -> str:
    if word and word.isprintable() and " " not in word and '"' not in word:
        return word
    return "-" * word.startswith("-") + _as_json(word.removeprefix("-"))


def _as_json(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if text.isprintable() else json.dumps(value)
