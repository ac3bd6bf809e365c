"""Signs that a formula which can be read is not the one that was meant."""

from solver.formats.dimacs.clauses import ScannedClauses
from solver.formats.dimacs.header import Header
from solver.formats.reading import on_line
from solver.problems import HARD

# With fewer of its clauses on lines of their own, a file was wrapped or joined on purpose.
MIN_ALIGNED_FRACTION = 0.1


def misplaced_zeros(clauses: ScannedClauses) -> list[str]:
    """Where no count in a header vouches for the zeros, the lines are the only evidence."""
    tally = clauses.tally
    aligned = clauses.total - tally["unaligned"]
    is_odd = clauses.total == 1 or clauses.empty or (clauses.weights == 0).any()
    if aligned < MIN_ALIGNED_FRACTION * clauses.total and not is_odd:
        return []
    slips = (
        (
            tally["first_shared_line"],
            "a 0 ends a clause before the line ends, so the rest was read as another clause. If "
            "that is not meant, take the 0 out, and count variables from 1.",
        ),
        (
            tally["first_wrap_line"],
            "a clause starts here and does not end, so the next line was read as part of it. If "
            "that is not meant, look for a missing or a stray 0.",
        ),
    )
    return [on_line(*slip) for slip in sorted(slips, key=lambda slip: slip[0]) if slip[0]]


def low_top(clauses: ScannedClauses, header: Header) -> list[str]:
    """A file may well have only hard clauses, but then they all carry a top that is above 1."""
    tally = clauses.tally
    is_suspect = tally["above_top"] or (tally["at_top"] and header.top in (0, 1))
    if not is_suspect or (clauses.weights != HARD).any():
        return []
    fault = f"the top weight of {header.top} makes every clause hard, and leaves nothing soft."
    return [on_line(header.line, f"{fault} Make it greater than every soft weight.")]
