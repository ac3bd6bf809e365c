"""Check that refuted cubes leave no assignment out."""

from collections import defaultdict
from collections.abc import Iterable, Sequence


def covers_everything(cubes: Iterable[Sequence[int]]) -> bool:
    """Whether the cubes are known to cover every assignment, as the leaves of a tree do.

    Two cubes that differ only in the sign of their last literal cover the cube without it. So
    they are merged, the longest first, and the cube with no literals must come out.
    """
    by_length: defaultdict[int, set[tuple[int, ...]]] = defaultdict(set)
    for cube in cubes:
        by_length[len(cube)].add(tuple(cube))
    for length in range(max(by_length, default=0), 0, -1):
        for *rest, last in by_length[length]:
            if last > 0 and (*rest, -last) in by_length[length]:
                by_length[length - 1].add(tuple(rest))
    return bool(by_length[0])
