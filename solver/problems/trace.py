"""The trace of a run: a row for each sweep, thinned as it grows."""

from typing import Any

import numpy as np

from solver.arrays import Records

ABSENT = -1  # In an integer column; a float column uses NaN.

ROW = np.dtype(
    [
        ("engine", "S8"),
        ("try", "<i8"),
        ("sweep", "<i8"),
        ("seconds", "<f8"),
        ("unsatisfied", "<i8"),
        ("best", "<i8"),
        ("temperature", "<f8"),
        ("energy", "<f8"),
        ("entropy", "<f8"),
        ("free_energy", "<f8"),
        ("saturation", "<f8"),
        ("max_change", "<f8"),
        ("cost", "<i8"),
        ("best_cost", "<i8"),
    ]
)
# A row of the stream "improvements", in the user's terms. `best` counts only where `solved`.
IMPROVEMENT = np.dtype(
    [("engine", "S8"), ("seconds", "<f8"), ("solved", "?"), ("best", "<i8"), ("bound", "<i8")]
)
REAL_IMPROVEMENT = np.dtype([*IMPROVEMENT.descr[:3], ("best", "<f8"), ("bound", "<f8")])
COLUMNS: tuple[str, ...] = ROW.names or ()

_BLANK = np.array([(b"", 1, *(np.nan if ROW[c].kind == "f" else ABSENT for c in COLUMNS[2:]))], ROW)
_BLANK_WORDS = _BLANK.view(np.uint64)


def new_rows(count: int) -> Records:
    """Rows of try 1 with every other value absent, for an engine to fill."""
    return np.tile(_BLANK_WORDS, count).view(ROW)


def as_dicts(rows: Records) -> list[dict[str, Any]]:
    """Rows as plain values, with None for what is infinite or absent."""
    columns = [np.char.decode(rows["engine"]).tolist()]
    for name in COLUMNS[1:]:
        column = rows[name]
        present = np.isfinite(column) if column.dtype.kind == "f" else column != ABSENT
        columns.append(np.where(present, column.astype(object), np.array(None)).tolist())
    return [dict(zip(COLUMNS, row, strict=True)) for row in zip(*columns, strict=True)]
