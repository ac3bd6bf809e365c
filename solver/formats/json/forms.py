"""The forms that a problem takes in JSON. Each is told by its keys, and registered in FORMS."""

from collections.abc import Callable, Container, Iterable, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from solver.errors import InputError, excerpt, nearest
from solver.formats.json.graph import read_edges
from solver.formats.json.keys import USUAL_KEYS, is_mistyped, is_note, meant_key, stray_key
from solver.formats.json.lists import EXAMPLE, read_lists
from solver.formats.json.maxsat import read_maxsat
from solver.formats.json.names import with_names
from solver.formats.quadratic.document import read_ising, read_maxcut, read_qubo
from solver.formats.reading import Doubt, Reading
from solver.limits import Limits


class Form(NamedTuple):
    marks: tuple[str, ...]  # Any of these keys shows that a document has this form.
    optional: tuple[str, ...]
    read: Callable[[Mapping[str, Any], Limits], Reading]

    @property
    def keys(self) -> tuple[str, ...]:
        return self.marks + self.optional


def _read_cnf(document: Mapping[str, Any], limits: Limits) -> Reading:
    return read_lists(document["clauses"], document.get("variables"), limits)


def _read_model(document: Mapping[str, Any], limits: Limits) -> Reading:
    from solver.formats.json.csp import read_csp  # The compiler of rules is slow to import.

    return read_csp(document, limits)


FORMS = (
    Form(("clauses",), ("variables", "names"), _read_cnf),
    Form(("domains", "constraints"), ("minimize", "maximize", "data"), _read_model),
    Form(("soft", "hard"), ("variables", "names"), read_maxsat),
    Form(("edges",), ("vertices",), read_edges),
    Form(("qubo",), ("offset",), read_qubo),
    Form(("J", "h"), ("offset",), read_ising),
    Form(("maxcut",), ("offset",), read_maxcut),
)
PROBLEM_KEYS = tuple(dict.fromkeys(key for form in FORMS for key in form.keys))
MAX_TOLD = 10  # Of the keys that are doubtful.


def take_problem(document: dict[str, Any], options: Container[str]) -> dict[str, Any]:
    """Take the problem out of a request's JSON, which leaves the parameters and `options`."""
    keys = [key for key in (*PROBLEM_KEYS, *USUAL_KEYS) if key in document]
    if "names" in keys and not isinstance(document["names"], list | dict):
        keys.remove("names")  # As true or false, it is the parameter of that name.
    if form := _form_of(document):
        absent = [key for key in form.keys if key not in document]
        others = [key for key in document if key not in keys and key not in options]
        keys += [key for key in others if is_mistyped(key, absent)]
    return {key: document.pop(key) for key in keys}


def _form_of(document: Mapping[str, Any]) -> Form | None:
    return next((each for each in FORMS if any(key in document for key in each.marks)), None)


def no_problem(keys: Iterable[object]) -> InputError:
    """For JSON in which no key marks a form."""
    keys, marks = list(keys), [key for form in FORMS for key in form.marks]
    listed = ", ".join(map(excerpt, keys[:5])) + ", ..." * (len(keys) > 5)
    guess = next(filter(None, (nearest(key, marks) for key in keys[:5])), "")
    choice = ", ".join(f"`{form.marks[0]}`" for form in FORMS)
    return InputError(
        f"The JSON holds no problem{f', only {listed}' if keys else ''}.{guess} "
        f"Give one of {choice}, as in {EXAMPLE}."
    )


def read_problem(document: Mapping[str, Any], limits: Limits, in_request: bool = False) -> Reading:
    form = _form_of(document)
    if form is None:
        raise no_problem(document)
    own = {key: value for key, value in document.items() if key in form.keys}
    if isinstance(own.get("names"), bool):
        del own["names"]  # It is the parameter of that name.
    others = [key for key in document if key not in own]
    strays = (key for key in others if not is_note(key, document[key], PROBLEM_KEYS))
    told = list(islice(strays, MAX_TOLD))
    absent = [key for key in form.keys if key not in document]
    meant = {key: found for key in told if (found := meant_key(key, absent))}
    reading = None
    if meant and len(set(meant.values())) == len(meant):
        with suppress(InputError):
            mended = own | {found: document[key] for key, found in meant.items()}
            reading = _read_form(form, mended, limits, in_request)
    warnings: list[str] = []
    for key in told:
        choice = f"read it as `{meant[key]}`" if reading and key in meant else "leave it out"
        mixed = f"`{key}` does not go with `{form.marks[0]}`: a problem is of one kind."
        is_mixed = key in PROBLEM_KEYS and key not in form.keys
        warnings.append(Doubt(mixed if is_mixed else stray_key(key, form.keys), choice))
    if rest := [key for key in others if key not in told]:
        warnings.append(
            f"These keys are not part of a problem, and were left out: {excerpt(rest)}."
        )
    reading = reading or _read_form(form, own, limits, in_request)
    return Reading(reading.problem, (*warnings, *reading.warnings))


def _read_form(
    form: Form, document: Mapping[str, Any], limits: Limits, in_request: bool
) -> Reading:
    reading = form.read(document, limits)
    try:
        return with_names(reading, document, limits)
    except InputError as error:
        if in_request:
            raise
        warning = f"The names were left out. {error.detail}"
        return Reading(reading.problem, (*reading.warnings, warning))
