"""Which sweeps of a long run get a row."""

import numpy as np

from solver.arrays import Int64s


class Thinning:
    """Keeps each `stride`-th sweep from the first. The stride doubles every `rows_per_stride`."""

    def __init__(self, rows_per_stride: int) -> None:
        self._rows_per_stride = rows_per_stride
        self._kept = 0
        self._next_sweep = 1

    def due(self, last_sweep: int) -> Int64s:
        """The sweeps to keep, from where the last call ended up to this one."""
        due = [np.empty(0, np.int64)]
        while self._next_sweep <= last_sweep:
            room = self._rows_per_stride - self._kept % self._rows_per_stride
            due.append(np.arange(self._next_sweep, last_sweep + 1, self._stride)[:room])
            self._kept += len(due[-1])
            self._next_sweep = int(due[-1][-1]) + self._stride
        return np.concatenate(due)

    @property
    def _stride(self) -> int:
        return 1 << self._kept // self._rows_per_stride
