"""Every format that is read, and how each kind of problem is written.

A new file format is one line in FORMATS, a new JSON form one in `json.forms.FORMS`, and a new
kind one in WRITERS.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from solver.formats import questions
from solver.formats.dimacs import write as dimacs
from solver.formats.dimacs.binary_col import is_binary_graph, read_binary_graph
from solver.formats.dimacs.reader import read_dimacs
from solver.formats.flatzinc.items import is_flatzinc, read_items
from solver.formats.json import write as json
from solver.formats.json.document import is_json, parse_json
from solver.formats.json.forms import read_problem
from solver.formats.opb import write as opb
from solver.formats.opb.reader import is_opb, read_opb
from solver.formats.quadratic.document import write_document
from solver.formats.quadratic.triples import is_triples, read_triples
from solver.formats.reading import Reading
from solver.formats.text import Text
from solver.limits import Limits
from solver.problems import QUADRATIC_KINDS, Csp, Kind, Problem
from solver.problems.csp import FlatZinc
from solver.problems.sums import Sums


class Format(NamedTuple):
    recognises: Callable[[Text], bool]
    read: Callable[[Text, Kind | None, Limits], Reading]


class Writer(NamedTuple):
    media_type: str
    problem: Callable[[Any], Iterator[bytes]]
    assignment: Callable[[Any], Iterator[bytes]]  # The `v` lines.
    solution: Callable[[Any], bytes]  # The one `v` line of a solution among several.
    only_solutions: bool = False  # Whether its competition forbids them for anything else.
    names: Callable[[Any], Iterator[bytes]] | None = None  # Comments, where names need those.


def _read_flatzinc(text: Text, kind: Kind | None, limits: Limits) -> Reading:
    from solver.formats.flatzinc.model import model_of  # It is slow to import.

    return model_of(read_items(text, limits), limits)


def _write_flatzinc(problem: Csp) -> Iterator[bytes]:
    assert isinstance(problem.source, FlatZinc)
    yield problem.source.text


def _read_json(text: Text, kind: Kind | None, limits: Limits) -> Reading:
    return read_problem(parse_json(text, limits), limits)


def _read_lines(text: Text, kind: Kind | None, limits: Limits) -> Reading:
    return (read_triples if is_triples(text, kind) else read_dimacs)(text, kind, limits)


# The first that recognises a file reads it. DIMACS takes the rest, and says what is wrong with it.
FORMATS = (
    Format(is_flatzinc, _read_flatzinc),
    Format(is_opb, read_opb),
    Format(is_json, _read_json),
    Format(is_binary_graph, read_binary_graph),
    Format(lambda text: True, _read_lines),
)

WRITERS: dict[Kind, Writer] = {
    "cnf": Writer(
        "text/plain",
        dimacs.write_cnf,
        dimacs.write_literals,
        questions.literals_line,
        names=dimacs.write_comments,
    ),
    "wcnf": Writer(
        "text/plain",
        dimacs.write_wcnf,
        dimacs.write_bits,
        questions.literals_line,
        only_solutions=True,
        names=dimacs.write_comments,
    ),
    "graph": Writer("text/plain", dimacs.write_graph, dimacs.write_colours, questions.values_line),
    "csp": Writer("application/json", json.write_csp, json.write_values, questions.values_line),
    **dict.fromkeys(
        QUADRATIC_KINDS,
        Writer("application/json", write_document, json.write_values, questions.values_line),
    ),
}
OPB_WRITER = Writer(
    "text/plain", opb.write_opb, opb.write_values, questions.truths_line, only_solutions=True
)
FLATZINC_WRITER = WRITERS["csp"]._replace(media_type="text/plain", problem=_write_flatzinc)


def writer_of(problem: Problem) -> Writer:
    """A model that came as OPB is answered as OPB. Any model is written back as it came."""
    if isinstance(problem, Csp) and isinstance(problem.source, FlatZinc):
        return FLATZINC_WRITER
    came_as_opb = isinstance(problem, Csp) and isinstance(problem.source, Sums)
    return OPB_WRITER if came_as_opb else WRITERS[problem.kind]
