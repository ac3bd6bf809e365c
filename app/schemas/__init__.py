"""The shapes of replies.

They are typed dictionaries: mypy holds the code to them, OpenAPI is derived from them, and a
reply costs no validation, which matters when it holds a million literals.
"""

from typing import Annotated

from pydantic import Field, with_config
from typing_extensions import TypedDict

Next = Annotated[
    str | None,
    Field(description="Pass this as `cursor` to get the next page. It is null on the last page."),
]


# A field's docstring is its description. An inherited field would lose it, and so needs `Field`.
@with_config(use_attribute_docstrings=True)
class Shape(TypedDict):
    pass
