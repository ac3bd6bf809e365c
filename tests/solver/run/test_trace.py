import numpy as np
import pytest

from solver.problems.trace import as_dicts, new_rows
from solver.run.trace import Trace


@pytest.mark.parametrize("at_once", [997, 4096, 80_001])
def test_the_stride_doubles_after_each_ten_thousand_rows_and_the_last_sweep_is_kept(at_once):
    trace = Trace()
    for first in range(0, 80_001, at_once):
        trace.add("inn", new_rows(min(at_once, 80_001 - first)), 1.0)
    trace.close()
    sweeps = trace.rows()["sweep"]
    assert sweeps[0] == 1
    assert np.diff(sweeps).tolist() == [1] * 9_999 + [2] * 10_000 + [4] * 10_000 + [8] * 1_250 + [1]


def test_best_is_the_best_of_all_engines():
    trace = Trace()
    for engine, best in [("inn", [5, 3]), ("cdcl", [-1]), ("walk", [9, 2])]:
        rows = new_rows(len(best))
        rows["best"] = best
        trace.add(engine, rows, 1.0)
    assert trace.take_new()["best"].tolist() == [5, 3, 3, 3, 2]
    assert len(trace.take_new()) == 0


def test_what_is_infinite_or_absent_is_null():
    rows = new_rows(1)
    rows["energy"], rows["entropy"], rows["unsatisfied"] = np.inf, 0.5, 0
    (row,) = as_dicts(rows)
    assert (row["energy"], row["temperature"], row["cost"]) == (None, None, None)
    assert (row["entropy"], row["unsatisfied"]) == (0.5, 0)
