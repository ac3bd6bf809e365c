import gzip
import io
import json
import subprocess
import sys

import pytest
import zstandard

from solver.errors import InputError, TooLarge
from solver.formats import read
from solver.formats.unpacking import unpacker
from solver.limits import Limits
from tests.support.files import CLEAN, CLEAN_CLAUSES, COMPRESSORS, PACKERS, zipped


class Pipe(io.BytesIO):
    def seekable(self):
        return False


@pytest.mark.parametrize("packing", PACKERS)
def test_packing_is_told_from_the_content(packing):
    packed = PACKERS[packing](CLEAN.decode().encode("utf-16"))
    for source in packed, Pipe(packed), gzip.compress(packed):
        assert list(read(source, strict=True).problem) == CLEAN_CLAUSES


@pytest.mark.parametrize("codec", COMPRESSORS)
def test_every_stream_of_a_file_is_read(codec):
    first, second = COMPRESSORS[codec](CLEAN[:40]), COMPRESSORS[codec](CLEAN[40:])
    assert list(read(first + second, strict=True).problem) == CLEAN_CLAUSES
    with pytest.raises(InputError, match=f"{codec} stream cannot be unpacked"):
        read(first + b"damaged" + second)


@pytest.mark.parametrize("packing", PACKERS)
def test_a_file_cut_off_is_never_read_in_part(packing):
    packed = PACKERS[packing](CLEAN)
    with pytest.raises(InputError, match="incomplete"):
        read(packed[:540] if packing == "tar" else packed[:-3])


def test_a_file_that_packs_unusually_well_is_still_read(monkeypatch):
    monkeypatch.setattr(unpacker, "IN_MEMORY", 1000)
    assert list(read(gzip.compress(b"\n" * 10**6 + CLEAN)).problem) == CLEAN_CLAUSES


def test_several_files_are_sent_to_batches():
    with pytest.raises(InputError, match=r"2 files \('a.cnf', 'b.cnf'\).*/v1/batches"):
        read(zipped({"a.cnf": CLEAN, "b.cnf": CLEAN, "README": b"Two formulas"}))


def test_packing_without_end_is_refused():
    packed = CLEAN
    for _ in range(20):
        packed = gzip.compress(packed)
    with pytest.raises(InputError, match="layers"):
        read(packed)


def test_unsupported_packing_is_named():
    with pytest.raises(InputError, match="7-Zip"):
        read(b"7z\xbc\xaf\x27\x1c\0\4")


@pytest.mark.parametrize(
    ("source", "limit", "least"),
    [
        (lambda: CLEAN, "max_upload_bytes", len(CLEAN)),
        (lambda: Pipe(CLEAN), "max_upload_bytes", len(CLEAN)),
        (lambda: gzip.compress(CLEAN), "max_unpacked_bytes", len(CLEAN)),
        (lambda: zipped({"f.cnf": CLEAN}), "max_unpacked_bytes", len(CLEAN)),
        (lambda: CLEAN, "max_variables", 5),
        (lambda: CLEAN, "max_literals", 12),
        (lambda: json.dumps(CLEAN_CLAUSES).encode(), "max_variables", 5),
        (lambda: json.dumps(CLEAN_CLAUSES).encode(), "max_literals", 12),
        (lambda: b"p cnf 1 3\n0 0 0\n", "max_literals", 3),
        (lambda: b"p edge 3 2\ne 1 2\ne 2 3\n", "max_literals", 4),
    ],
)
def test_each_limit_holds_exactly(source, limit, least):
    read(source(), limits=Limits(**{limit: least}))
    with pytest.raises(TooLarge, match=f"INNSAT_{limit.upper()}"):
        read(source(), limits=Limits(**{limit: least - 1}))


UNDER_A_CAP = """
import resource, sys, psutil
from pathlib import Path
from solver import formats, InputError, Limits

formats.precompile()
cap = psutil.Process().memory_info().vms + 120 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for name in sys.argv[1:]:
    try:
        formats.read(Path(name), limits=Limits(max_unpacked_bytes=2**28, max_literals=40_000_000))
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
def test_refusals_come_before_the_memory_is_taken(tmp_path):
    """Keeping any of these up to its limit would take more than the cap leaves."""
    blanks, literals = b" " * 2**22, b"1 " * 2**21
    files = {
        "header": (b"p cnf 2000000000 2000000000\n1 0\n", "variables"),
        "gzip": (gzip.compress(blanks) * 500, "bytes"),
        "zstd": (zstandard.compress(blanks) * 500, "bytes"),
        "literals": (gzip.compress(b"p cnf 1 1\n") + gzip.compress(literals) * 20, "literals"),
    }
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    command = [sys.executable, "-c", UNDER_A_CAP, *(tmp_path / name for name in files)]
    refusals = subprocess.check_output(command, text=True).splitlines()
    for refusal, (_, unit) in zip(refusals, files.values(), strict=True):
        advice = "Check the number, or send" if unit == "variables" else "Send"
        assert f" {unit}. {advice} a smaller problem" in refusal
