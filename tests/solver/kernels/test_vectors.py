import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from solver.kernels.jit import OPTIONS
from solver.kernels.maths import log, minimum, tanh
from solver.kernels.vectors import (
    ROW_BYTES,
    WIDTH,
    aligned_zeros,
    count_bits,
    least,
    load,
    new_table,
    signs,
    store,
    to_bits,
    total,
)
from tests.support.annealing import fingerprint

PACKED_DIVISION = re.compile(r"\bv?divps\b|\bfdiv(\.4s|\s+v\d+\.4s)")


# Not cached, so that the generated code can be read.
@numba.njit(**OPTIONS)
def log_and_tanh(table, logs, tanhs):
    for row in range(len(table)):
        store(logs, row, log(load(table, row)))
        store(tanhs, row, tanh(load(table, row)))


def computed(numbers, width=WIDTH):
    table, logs, tanhs = (new_table(len(numbers) // width, width) for _ in range(3))
    table.ravel()[:] = numbers
    log_and_tanh(table, logs, tanhs)
    return logs.ravel(), tanhs.ravel()


def test_log_is_good_to_the_last_bits_over_the_whole_range_and_near_one():
    x = np.r_[np.geomspace(2.0**-126, 2.0**127, 4096), np.linspace(0.99, 1.01, 4096)].astype("f4")
    np.testing.assert_allclose(computed(x)[0], np.log(x.astype(float)), rtol=4e-7)


def test_tanh_is_good_to_the_last_bits_and_never_past_one():
    x = np.r_[np.linspace(-12, 12, 8192), np.geomspace(1e-20, 1, 4096)].astype("f4")
    tanhs = computed(x)[1]
    np.testing.assert_allclose(tanhs, np.tanh(x.astype(float)), rtol=5e-7)
    assert np.abs(tanhs).max() == 1


def test_tanh_saturates_at_infinity():
    assert computed([np.inf, -np.inf, 1e38, -1e38] * 4)[1].tolist() == [1, -1] * 8


def test_one_lane_and_sixteen_agree_to_the_bit():
    x = np.geomspace(1e-3, 20, 1024)
    np.testing.assert_array_equal(computed(x, 1), computed(x, WIDTH))


def test_bits_and_lanes_are_in_the_same_order():
    @numba.njit(**OPTIONS)
    def there_and_back(table, bits):
        store(table, 0, signs(table, bits))
        return to_bits(load(table, 0) < 0.0), total(load(table, 0))

    table = new_table(1, WIDTH)
    assert there_and_back(table, 0b1000_0000_0000_0110) == (0b1000_0000_0000_0110, 10)
    assert np.flatnonzero(table < 0).tolist() == [1, 2, 15]


def test_integer_vectors_agree_with_numpy():
    @numba.njit(**OPTIONS)
    def combined(words, cells):
        a, b = load(words, 0), load(words, 1)
        store(words, 2, (a & ~b | a ^ b) + 1)
        lowest = least(minimum(load(cells, 0), load(cells, 1)))
        return total(count_bits(a)), count_bits(words[0, 0]), lowest

    rng = np.random.default_rng(0)
    words, cells = aligned_zeros((3, 8), np.uint64), rng.integers(2**16, size=32, dtype=np.uint16)
    a, b = words[:2] = rng.integers(2**64, size=(2, 8), dtype=np.uint64)
    bits = np.bitwise_count(a)
    assert combined(words, cells) == (bits.sum(), bits[0], cells.min())
    assert words[2].tolist() == ((a & ~b | a ^ b) + 1).tolist()


@pytest.mark.parametrize("rows", [1, 3, 1000])
def test_a_row_is_a_cache_line(rows):
    assert new_table(rows, WIDTH).ctypes.data % ROW_BYTES == 0


def test_lanes_are_vector_instructions():
    computed(np.ones(WIDTH))
    wide = next(each for each in log_and_tanh.signatures if each[0].ndim == 2)
    code = log_and_tanh.inspect_asm(wide)
    assert PACKED_DIVISION.search(code)
    assert not re.search(r"divss|logf|tanhf", code)


def test_a_cpu_without_avx_still_has_vectors_and_gives_the_same_bits(tmp_path):
    script = (
        "import json; from solver.engines.annealing.binary.batch import advance;"
        "from tests.support.annealing import fingerprint;"
        "print(json.dumps([fingerprint(), advance.inspect_asm(advance.signatures[0])]))"
    )
    generic = {"NUMBA_CPU_NAME": "generic", "INNSAT_CACHE_DIR": str(tmp_path)}
    output = subprocess.check_output(
        [sys.executable, "-c", script], env=os.environ | generic, cwd=Path(__file__).parents[3]
    )
    theirs, code = json.loads(output)
    assert theirs == fingerprint()
    assert PACKED_DIVISION.search(code)
    assert not re.search(r"%[yz]mm", code)
