"""Signs that a formula which can be read is not the one that was meant."""

import numpy as np

from solver.formats.dimacs.clauses import ScannedClauses
from solver.formats.dimacs.header import Header
from solver.formats.reading import Doubt
from solver.problems import HARD, Formula

# With fewer of its clauses on lines of their own, a file was wrapped or joined on purpose.
MIN_ALIGNED_FRACTION = 0.1


def misplaced_zeros(clauses: ScannedClauses, only_strays: bool = False) -> list[str]:
    """Where no count in a header vouches for the zeros, the lines are the only evidence."""
    tally = clauses.tally
    aligned = clauses.total - tally["unaligned"]
    is_odd = clauses.total == 1 or clauses.empty or (clauses.weights == 0).any()
    if aligned < MIN_ALIGNED_FRACTION * clauses.total and not is_odd:
        return []
    slips = (
        (
            tally["first_shared_line"],
            "a 0 ends a clause before the line ends, so the rest is another clause. If that is not "
            "meant, take the 0 out, and count variables from 1.",
        ),
        (
            0 if only_strays else tally["first_wrap_line"],
            "a clause starts here and does not end, so the next line is part of it. If that is not "
            "meant, look for a missing or a stray 0.",
        ),
    )
    in_order = sorted(slips, key=lambda slip: slip[0])
    return [Doubt(cause, "end a clause at every 0", line) for line, cause in in_order if line]


def low_top(clauses: ScannedClauses, header: Header) -> list[str]:
    """A file may well have only hard clauses, but then they all carry a top that is above 1."""
    tally = clauses.tally
    is_suspect = tally["above_top"] or (tally["at_top"] and header.top in (0, 1))
    if not is_suspect or (clauses.weights != HARD).any():
        return []
    fault = f"the top weight of {header.top} makes every clause hard, and leaves nothing soft."
    advice = "Make it greater than every soft weight."
    return [Doubt(f"{fault} {advice}", "keep every clause hard", header.line)]


def seems_weighted(formula: Formula, header: Header, is_named_wcnf: bool) -> bool:
    """Whether the first number of each clause is likelier a weight, whatever `p cnf` says."""
    if not formula.clauses or not (is_named_wcnf or formula.variables > header.variables):
        return False
    firsts = formula.starts[:-1]
    if (np.diff(formula.starts) < 2).any() or (formula.literals[firsts] < 0).any():
        return False
    return is_named_wcnf or np.abs(np.delete(formula.literals, firsts)).max() <= header.variables
