"""Problems from files, and answers back into them."""

from solver.formats import write
from solver.formats.batch import read_batch
from solver.formats.json.forms import PROBLEM_KEYS, take_problem
from solver.formats.json.scanner import scan_clauses
from solver.formats.reading import Reading
from solver.formats.single import read, read_document

__all__ = [
    "PROBLEM_KEYS",
    "Reading",
    "precompile",
    "precompile_models",
    "read",
    "read_batch",
    "read_document",
    "take_problem",
    "write",
]


def precompile() -> None:
    """Compile the readers' and writers' kernels, or load them from the cache."""
    for sample in b"p cnf 1 1\n1 0\n", b"p edge 2 1\ne 1 2\n":
        list(write.dimacs(read(sample).problem))
    scan_clauses("[1], [2]", 2)


def precompile_models() -> None:
    read(b'{"domains": {"a": {"index": [[1]], "domain": "bool"}}, "constraints": []}')
    read(b"+1 x1 >= 1 ;")
    read(b"solve satisfy;")
