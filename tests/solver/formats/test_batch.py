import gzip

import pytest

from solver.errors import InputError, TooLarge
from solver.formats import read_batch
from solver.formats.unpacking import archives
from solver.limits import Limits
from tests.support.files import CLEAN, CLEAN_CLAUSES, COMPRESSORS, tarred, zipped

FILES = {
    "set/a.cnf": CLEAN,
    "set/README.txt": b"Formulas",
    "set/.DS_Store": b"\0\0\0\1Bud1",
    "set/._a.cnf": b"\0\5\x16\7",
    "__MACOSX/set/._a.cnf": b"\0\5\x16\7",
    "set/bad.cnf": b"p cnf 1 1\nx\n",
    "set/readme-example.cnf.gz": gzip.compress(CLEAN),
    "../../outside.cnf": CLEAN,
    "license_pool": CLEAN,
}
ARCHIVES = {"zip": zipped({"set/": b"", **FILES}), "tar": tarred({"set": None, **FILES})}
ARCHIVES |= {f"tar in {name}": pack(ARCHIVES["tar"]) for name, pack in COMPRESSORS.items()}


def outcomes(*files, **options):
    """Each file's clauses, or its refusal as text."""
    return {
        name: str(outcome) if isinstance(outcome, InputError) else list(outcome.problem)
        for name, outcome in read_batch([(str(i), each) for i, each in enumerate(files)], **options)
    }


@pytest.mark.parametrize("form", ARCHIVES)
def test_litter_is_passed_over_and_a_bad_file_stops_no_other(form):
    found = outcomes(ARCHIVES[form])
    assert found.pop("set/bad.cnf").startswith("Line 2")
    good = ["set/a.cnf", "set/readme-example.cnf.gz", "../../outside.cnf", "license_pool"]
    assert "document" in found.pop("set/README.txt")
    assert all(
        "hidden" in found.pop(name) for name in ["set/.DS_Store", "set/._a.cnf", "__MACOSX/"]
    )
    assert found == dict.fromkeys(good, CLEAN_CLAUSES)


def test_loose_files_and_archives_mix():
    found = outcomes(CLEAN, zipped({"a.cnf": CLEAN}), gzip.compress(CLEAN)[:-9], zipped({}))
    assert found["0"] == found["a.cnf"] == CLEAN_CLAUSES
    assert "incomplete" in found["2"] and "no problem file" in found["3"]


def test_a_link_is_never_followed(tmp_path):
    (tmp_path / "f.cnf").write_bytes(CLEAN)
    assert "is a link" in outcomes(tarred({"link.cnf": str(tmp_path / "f.cnf")}))["link.cnf"]


def test_a_damaged_entry_is_listed():
    archive = zipped({"a.cnf": b"p cnf 1 1\n1 0\n", "b.cnf": CLEAN}, method=0)
    found = outcomes(archive.replace(b"p cnf 1 1", b"p cnf 2 1"))
    assert "damaged" in found["a.cnf"] and found["b.cnf"] == CLEAN_CLAUSES


def test_a_tar_cut_off_in_a_header_loses_no_file_in_silence():
    assert "incomplete" in outcomes(tarred({"a.cnf": CLEAN, "b.cnf": CLEAN})[:1100])["0"]


def test_nor_does_a_tar_that_is_cut_between_files_or_joined_to_another():
    whole = tarred({"a.cnf": CLEAN, "b.cnf": CLEAN})
    assert "lacks the mark that ends a tar" in outcomes(whole[:1024])["0"]
    assert "more data after the end" in outcomes(whole + whole)["0"]


@pytest.mark.parametrize("name", ["license_pool.opb", "notice-board.wbo.xz", "README.dimacs"])
def test_a_problem_is_no_document_whatever_its_name_starts_with(name):
    assert outcomes(zipped({name: CLEAN})) == {name: CLEAN_CLAUSES}


def test_kind_and_strict_hold_for_each_file():
    found = outcomes(CLEAN, b"1 2 0\n", kind="cnf", strict=True)
    assert found["0"] == CLEAN_CLAUSES and "strict" in found["1"]


def test_one_problem_that_is_too_large_stops_no_other():
    found = outcomes(b"p cnf 2000000000 1\n1 0\n", CLEAN)
    assert "limit" in found["0"] and found["1"] == CLEAN_CLAUSES


LARGE = CLEAN + b"\n" * 40_000


@pytest.mark.parametrize(
    "files",
    [
        [zipped({f"{i}.cnf": LARGE for i in range(3)})],
        [gzip.compress(tarred({f"{i}.cnf": LARGE for i in range(3)}))],
        [zipped({f"{i}.cnf.gz": gzip.compress(LARGE) for i in range(3)})],
        [gzip.compress(LARGE)] * 3,
    ],
    ids=["zip", "tar", "packed twice", "loose"],
)
def test_the_limit_on_bytes_holds_for_the_whole_before_any_file_is_given(files):
    batch = read_batch([("", each) for each in files], limits=Limits(max_unpacked_bytes=100_000))
    with pytest.raises(TooLarge, match="100,000 bytes"):
        next(batch)


@pytest.mark.parametrize("form", ["zip", "tar"])
def test_too_many_files(form, monkeypatch):
    with pytest.raises(TooLarge, match="more than 3 files"):
        outcomes(ARCHIVES[form], max_files=3)
    monkeypatch.setattr(archives, "MAX_ENTRIES", 5)
    with pytest.raises(TooLarge, match="5 entries"):
        outcomes(ARCHIVES[form])
