"""What a formula's comments say of its variables: their names, and which of them matter."""

import re
from collections.abc import Iterator
from itertools import chain

from solver.problems.formula import MAX_NAME_LENGTH

MAX_BYTES = 2**25  # Such comments take ten times their size in memory. Later ones are passed over.

_NAME = rf"(?![-+]?[0-9]+ *$)([^\x00-\x20][^\x00-\x1f]{{0,{MAX_NAME_LENGTH - 1}}})$"
# cnfgen writes `c varname 12 NAME`. FeatureIDE writes `c 12 NAME`, or `c 12$ NAME` for a
# variable that is no feature.
DECLARED = re.compile(rf"\nc +varname +([0-9]{{1,10}}) +{_NAME}", re.M)
NUMBERED = re.compile(rf"\nc +([0-9]{{1,10}})\$? +(?![-+]?[0-9]+ ){_NAME}", re.M)
SHOWN = re.compile(r"\nc +(?:p +show|ind)((?: ++[0-9]{1,10}+)++) *$", re.M)
OF_INTEREST = re.compile(rb"\n *[cC]( +(?:[0-9]++\$? ++(?![0-9]+ )|varname |p +show |ind ).*)")
# As in `c 5 soft clauses` and `c 8 queens`.
PROSE = re.compile(r" |^[a-z]+s[.,:;]?$")


class Comments:
    """Is shown each piece of a text in turn, and keeps the comments that may be about variables."""

    def __init__(self) -> None:
        self._kept: list[bytes] = []
        self._size = 0
        self._unfinished = b"\n"  # The last line so far, from the line end before it.

    def collect(self, piece: bytes) -> bytes:
        if self._size > MAX_BYTES:
            return piece
        first_end, last_end = piece.find(b"\n"), piece.rfind(b"\n")
        if first_end < 0:
            if len(self._unfinished) < 100 or OF_INTEREST.match(self._unfinished, 0, 100):
                self._unfinished = (self._unfinished + piece)[:MAX_BYTES]
            return piece
        self._keep(self._unfinished + piece[:first_end])
        # Most pieces have no comment, or have them in one place, and this search costs nothing.
        marks = [at for c in b"cC" for at in (piece.find(c), piece.rfind(c)) if at >= 0]
        if marks:
            start = max(first_end, piece.rfind(b"\n", 0, min(marks)))
            self._keep(piece[start : piece.find(b"\n", min(max(marks), last_end))])
        self._unfinished = piece[last_end:]
        return piece

    def _keep(self, lines: bytes) -> None:
        if found := OF_INTEREST.findall(lines):
            self._kept.append(b"\nc" + b"\nc".join(found))
            self._size += len(self._kept[-1])

    def read(self, variables: int) -> tuple[dict[int, str], tuple[int, ...] | None]:
        """The names, and the shown variables. A comment that makes no sense is just a comment."""
        self._keep(self._unfinished)
        self._unfinished = b""
        text = b"".join(self._kept).decode(errors="replace")
        table = _table(_entries(NUMBERED, text, variables), variables)
        names = _distinct(_entries(DECLARED, text, variables) + table)
        if not (lists := SHOWN.findall(text)):
            return names, None
        listed = set(map(int, chain.from_iterable(map(str.split, lists))))
        return names, tuple(sorted(each for each in listed if 0 < each <= variables))


def _entries(pattern: re.Pattern[str], text: str, variables: int) -> list[tuple[int, str]]:
    found = pattern.findall(text)
    return [(n, name.rstrip()) for digits, name in found if 0 < (n := int(digits)) <= variables]


def _table(entries: list[tuple[int, str]], variables: int) -> list[tuple[int, str]]:
    """Those comments that name variables, and do not just happen to start with a number."""
    if len(entries) == len(dict(entries)) == variables > 2:
        return entries
    # The longest run comes first, so that a remark with the same number cannot take its place.
    runs = sorted(_runs(entries), key=len, reverse=True)
    table = list(chain.from_iterable(run for run in runs if _are_names(run, variables)))
    return table if len(table) >= min(2, variables) else []


def _runs(entries: list[tuple[int, str]]) -> Iterator[list[tuple[int, str]]]:
    """The stretches in which the numbers count up by one."""
    start = 0
    for end in range(1, len(entries) + 1):
        if end == len(entries) or entries[end][0] != entries[end - 1][0] + 1:
            yield entries[start:end]
            start = end


def _are_names(run: list[tuple[int, str]], variables: int) -> bool:
    if run[0][0] == 1 and len(run) >= max(2, variables / 2):
        return True
    return 2 * sum(not PROSE.search(name) for _, name in run) >= len(run)


def _distinct(entries: list[tuple[int, str]]) -> dict[int, str]:
    """The first name of each variable, and the first variable of each name."""
    names = dict(sorted(dict(reversed(entries)).items()))
    if len(set(names.values())) == len(names):
        return names
    first = {name: n for n, name in reversed(names.items())}
    return {n: name for n, name in names.items() if first[name] == n}
