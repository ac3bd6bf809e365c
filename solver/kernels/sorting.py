"""Sorting inside a kernel, where numba's own would allocate."""

from solver.arrays import Records
from solver.kernels.jit import subroutine


@subroutine
def sort_by_offset(terms: Records, first: int, end: int) -> None:
    """Shell's method, with gaps that shrink by 2.2."""
    gap = end - first
    while gap > 1:
        gap = max(gap * 5 // 11, 1)
        for start in range(first + gap, end):
            term, at = terms[start], start
            node, coefficient, offset = term["node"], term["coefficient"], term["offset"]
            while at - gap >= first and terms[at - gap]["offset"] > offset:
                terms[at] = terms[at - gap]
                at -= gap
            term = terms[at]
            term["node"], term["coefficient"], term["offset"] = node, coefficient, offset
