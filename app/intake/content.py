"""Find the one problem in a body, and the parameters that came with it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from app.intake.body import Body, unpacked
from app.intake.options import JobOptions, ReadingOptions, gather
from solver.errors import InputError
from solver.formats import Reading, read_document, take_problem
from solver.formats.json.document import is_json, parse_json
from solver.formats.json.forms import no_problem
from solver.formats.single import read_text
from solver.formats.text import Text
from solver.limits import Limits


@dataclass(frozen=True)
class Content:
    """Not yet read, because how to read it is among the parameters."""

    given: dict[str, Any]
    source: Text | dict[str, Any] | None
    name: str | None = None
    json_keys: tuple[str, ...] = ()  # Those that were taken for parameters.

    def read(self, options: ReadingOptions, limits: Limits) -> Reading:
        if self.source is None and self.json_keys:
            raise no_problem(self.json_keys)
        if self.source is None:
            raise InputError(
                "The request holds no problem: it is empty, or has only parameters. Send a file "
                "with `curl --data-binary @f.cnf` or `curl -F file=@f.cnf`, or JSON with `clauses`."
            )
        if isinstance(self.source, Text):
            return read_text(self.source, options.kind, options.strict, limits, options.lenient)
        return read_document(
            self.source,
            kind=options.kind,
            strict=options.strict,
            lenient=options.lenient,
            limits=limits,
            in_request=True,
        )


@contextmanager
def open_content(body: Body, limits: Limits) -> Iterator[Content]:
    """A raw body that is JSON, whatever its Content-Type says, has parameters at its top level."""
    if len(body.uploads) > 1:
        raise InputError(
            f"The form holds {len(body.uploads)} files. Send one, or send them to /v1/batches."
        )
    if not body.uploads:
        yield Content(gather(body.fields), None)
        return
    [upload] = body.uploads
    label = upload.name or dict(body.fields).get("name", "")
    with unpacked(lambda tool: tool.plain(upload.file, label), limits, body.must_be_small) as plain:
        text = Text(*plain)
        if body.is_form or not is_json(text):
            yield Content(gather(body.fields), text, upload.name)
            return
        document = parse_json(text, limits)
        problem = take_problem(document, JobOptions.model_fields)
        if problem.keys() == {"data"}:  # With no model beside it, it changes a stored one.
            document["data"] = problem.pop("data")
        given = gather([*body.fields, *document.items()])
        yield Content(given, problem or None, json_keys=tuple(document))
