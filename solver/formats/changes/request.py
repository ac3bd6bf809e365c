"""A change as users ask for it."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator

from solver.arrays import Flags
from solver.errors import InputError, excerpt, nearest
from solver.formats.json.places import read_decimal
from solver.problems.words import Word, read_words


class Change(BaseModel):
    model_config = ConfigDict(frozen=True)

    add: dict[str, Any] | None = Field(
        None,
        description="What to add to the problem, in its JSON form: `clauses`, `hard` and `soft`, "
        "`edges`, or `domains`, `constraints` and a new `minimize` or `maximize`.",
    )
    drop: list[Word] | None = Field(
        None,
        description="The constraints to leave out, named as `explain` names them. The name of a "
        "repeated constraint drops all its members.",
    )
    data: dict[str, Any] | None = Field(
        None, description="Keys that replace those of the model's `data`."
    )

    @classmethod
    def take(cls, given: dict[str, Any]) -> Self | None:
        """Take a change out of the parameters, if they ask for one. Raises InputError."""
        own = {
            key: value for key in cls.model_fields if (value := given.pop(key, None)) is not None
        }
        try:
            return cls.model_validate(own) if own else None
        except ValidationError as error:
            fault = error.errors()[0]
            reason = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
            key = str(fault["loc"][0])
            raise InputError(f"`{key}` cannot be {excerpt(own[key])}: {reason}.") from None

    @field_validator("add", "data", mode="before")
    @classmethod
    def _read_object(cls, value: object, info: ValidationInfo) -> object:
        """A query and a form have only text."""
        if isinstance(value, str):
            try:
                value = json.loads(value, parse_float=read_decimal)
            except (ValueError, RecursionError) as error:
                raise ValueError(f"it should be a JSON object ({error})") from None
        if not isinstance(value, Mapping):
            example = '{"clauses": [[1, -2]]}' if info.field_name == "add" else '{"days": 7}'
            raise ValueError(f"it should be an object, such as {example}")
        return dict(value)

    @field_validator("drop", mode="before")
    @classmethod
    def _read_words(cls, value: object) -> object:
        if isinstance(value, Mapping):
            raise ValueError("it should be a list of constraints")
        return read_words(value, as_object=False)

    def added(self, keys: Sequence[str]) -> dict[str, Any]:
        """What `add` holds, which may be only these keys."""
        for key in self.add or ():
            if key not in keys:
                takes = ", ".join(f"`{each}`" for each in keys)
                raise InputError(
                    f"`add` has the key {excerpt(key)}.{nearest(key, keys)} "
                    f"For this kind of problem it takes: {takes}.",
                    pointer="/add",
                )
        return {key: value for key, value in (self.add or {}).items() if value is not None}

    def kept(self, count: int, noun: str) -> Flags:
        """Marks what `drop` leaves of constraints that are numbered from 1."""
        kept = np.ones(count, bool)
        for word in self.drop or ():
            if not (re.fullmatch(r"[0-9]{1,18}", str(word)) and 0 < int(word) <= count):
                raise InputError(
                    f"`drop` holds {excerpt(word)}, but {noun} go by their positions, "
                    f"from 1 to {count}."
                )
            kept[int(word) - 1] = False
        return kept


@contextmanager
def reading_add() -> Iterator[None]:
    """Say of any fault that it lies in `add`."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"In `add`: {error.detail}", pointer="/add") from None
