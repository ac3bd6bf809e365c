"""What a formula's comments say of its variables: their names, and which of them matter."""

import re
from itertools import chain, compress, pairwise

import numpy as np

from solver.errors import TooLarge
from solver.problems.formula import MAX_NAME_LENGTH

MAX_BYTES = 2**25  # Such comments take ten times their size in memory. Later names are passed over.

# cnfgen writes `c varname 12 NAME`. FeatureIDE writes `c 12 NAME`, or `c 12$ NAME` for a
# variable that is no feature. A name is never a number, which would stand for another variable.
_NAME = rf"(?![-+]?[0-9]++$)([^\x00-\x1f]{{1,{MAX_NAME_LENGTH}}}+)$"
DECLARED = re.compile(rf"\nc ++varname ++([0-9]{{1,10}}+) ++{_NAME}", re.M)
NUMBERED = re.compile(rf"\nc ++([0-9]{{1,10}}+)\$? ++{_NAME}", re.M)
SHOWN = re.compile(r"\nc +(?:p +show|ind)((?: ++[0-9]{1,10}+)++) *$", re.M)
# Rows of numbers are passed over early, since some files have one for each clause.
OF_INTEREST = re.compile(
    rb"\n *+[cC]( ++(?:[0-9]++\$? ++(?!-?[0-9]++(?:\n| ++-?[0-9]))|varname |p +show |ind ).*+)"
)
SHOWING = re.compile(rb"\n *+[cC]( ++(?:p +show|ind) .*+)")
# As in `c 5 soft clauses` and `c 8 queens`, but not `c 3 Tow Bar`.
PROSE = re.compile(r"(?![A-Z][^ ]*+(?: [^ ]++){1,3}(?<![.:])$)[^ ]*+ |[a-z]+s[.,:;]?$")
# Tools that read Kconfig write a type, and perhaps a default, after each name.
TYPED = re.compile(r"([^ ]++) ++(?:(?:non|choice_|hidden_)?bool(?:ean)?|tristate|int|hex|string)\b")


class Comments:
    """Is shown each piece of a text in turn, and keeps the comments that may be about variables."""

    def __init__(self) -> None:
        self._kept: list[bytes] = []
        self._size = self._size_of_shown = 0
        self._unfinished = b"\n"  # The last line so far, from the line end before it.

    def collect(self, piece: bytes) -> bytes:
        first_end, last_end = piece.find(b"\n"), piece.rfind(b"\n")
        if first_end < 0:
            if len(self._unfinished) < 100 or OF_INTEREST.match(self._unfinished, 0, 100):
                self._unfinished = (self._unfinished + piece)[: 2 * MAX_BYTES]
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
        # To pass over a list of shown variables would change the answers to questions.
        shown = SHOWING.findall(lines)
        self._size_of_shown += sum(map(len, shown))
        if self._size_of_shown > MAX_BYTES:
            raise TooLarge(
                f"The `c p show` and `c ind` lines take over {MAX_BYTES >> 20} MiB. Leave them out."
            )
        if found := shown if self._size > MAX_BYTES else OF_INTEREST.findall(lines):
            self._kept.append(b"\nc" + b"\nc".join(found))
            self._size += len(self._kept[-1])

    def read(self, variables: int) -> tuple[dict[int, str], tuple[int, ...] | None]:
        """The names, and the shown variables. A comment that makes no sense is just a comment."""
        self._keep(self._unfinished)
        self._unfinished = b""
        if not self._kept:
            return {}, None
        text = b"".join(self._kept).decode(errors="replace")
        if " \n" in text or text.endswith(" "):
            text = "\n".join(line.rstrip(" ") for line in text.split("\n"))
        numbers, declared = _entries(DECLARED, text, variables)
        names = _table(*_entries(NUMBERED, text, variables), variables)
        names = _distinct(names | dict(zip(numbers[::-1], declared[::-1], strict=True)))
        if not (lists := SHOWN.findall(text)):
            return names, None
        listed = set(map(int, chain.from_iterable(map(str.split, lists))))
        return names, tuple(sorted(each for each in listed if 0 < each <= variables))


def _entries(pattern: re.Pattern[str], text: str, variables: int) -> tuple[list[int], list[str]]:
    """Numbers and their names, in two lists, since a tuple for each would double the time."""
    parts = pattern.split(text)
    numbers, names = list(map(int, parts[1::3])), parts[2::3]
    if numbers and not 0 < min(numbers) <= max(numbers) <= variables:
        exists = [0 < number <= variables for number in numbers]
        return list(compress(numbers, exists)), list(compress(names, exists))
    return numbers, names


def _table(numbers: list[int], names: list[str], variables: int) -> dict[int, str]:
    """Those comments that name variables, and do not just happen to start with a number."""
    typed = list(map(TYPED.match, names))
    if 2 * sum(map(bool, typed)) > len(names):
        names = [found[1] if found else name for found, name in zip(typed, names, strict=True)]
    if len(numbers) == variables > 2:
        table = dict(zip(numbers, names, strict=True))
        if len(table) == variables:
            return table
    # In a run, the numbers count up by one. The longest goes in last, over any stray remark.
    breaks = np.flatnonzero(np.diff(numbers) != 1) + 1
    runs = list(pairwise([0, *breaks.tolist(), len(numbers)])) if numbers else []
    table = {}
    for start, end in sorted(runs, key=lambda run: (run[1] - run[0], -run[0])):
        run = names[start:end]
        is_long = numbers[start] == 1 and len(run) >= min(3, max(2, variables / 2))
        if is_long or 2 * sum(map(bool, map(PROSE.match, run))) <= len(run):
            table.update(zip(numbers[start:end], run, strict=True))
    return table if len(table) >= min(2, variables) else {}


def _distinct(names: dict[int, str]) -> dict[int, str]:
    """In the order of the variables. Of two with the same name, the first keeps it."""
    if (order := sorted(names)) != list(names):
        names = {number: names[number] for number in order}
    if len(set(names.values())) == len(names):
        return names
    first = {name: number for number, name in reversed(names.items())}
    return {number: name for number, name in names.items() if first[name] == number}
