"""A switch for each technique in `auto`, so that `benchmarks.techniques` can measure its worth."""

from collections.abc import Iterator
from contextlib import contextmanager

TECHNIQUES = {
    "parts": "Solve independent parts apart.",
    "rewards": "Give more time to a search that makes progress.",
    "cnf.dpll": "Backtrack briefly on a tiny formula.",
    "random.opening": "Begin with a quick anneal and a short walk.",
    "random.bp": "Walk from the values that belief propagation finds likeliest.",
    "random.sp": "Fix variables by survey propagation.",
    "random.inn": "Anneal ever more slowly.",
    "random.cdcl": "Refute with CaDiCaL.",
    "random.fewest": "Anneal a formula that is past the threshold.",
    "structured.kissat": "Give most of the time to Kissat.",
    "structured.colouring": "Search an encoded colouring as a graph.",
    "structured.weights": "Search locally with clause weights.",
    "structured.parity": "Solve exclusive-or equations.",
    "structured.simulate": "Try all values of a formula's few inputs.",
    "structured.extension": "Let CaDiCaL add variables to a small formula.",
    "wcnf.annealing": "Anneal where most clauses are soft.",
    "wcnf.weights": "Search locally with clause weights.",
    "wcnf.cores": "Raise the bound by cores.",
    "wcnf.swaps": "Swap soft clauses with CaDiCaL.",
    "wcnf.cpsat": "Run CP-SAT from the best solution.",
    "graph.clique": "Bound the colours by a clique.",
    "graph.hybrid": "Cross colourings, and improve them by tabu search.",
    "graph.weights": "Search partial colourings with vertex weights.",
    "graph.cdcl": "Colour or refute with CaDiCaL.",
}
_on = dict.fromkeys(TECHNIQUES, True)
_asked: set[str] = set()


def uses(technique: str) -> bool:
    """Ask this last, once the technique is known to suit the problem."""
    _asked.add(technique)
    return _on[technique]


@contextmanager
def without(*techniques: str) -> Iterator[set[str]]:
    """Switch techniques off in this whole process. The set fills with those that suit a problem."""
    _asked.clear()
    _on.update(dict.fromkeys(techniques, False))
    try:
        yield _asked
    finally:
        _on.update(dict.fromkeys(techniques, True))
