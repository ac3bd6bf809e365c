import gzip
import io
import json

import pytest

from solver.errors import InputError, TooLarge
from solver.formats import read, read_document
from solver.formats.json import document as parsing
from solver.formats.text import Text
from solver.limits import DEFAULT_LIMITS

MANY = [[i, -i - 1, 7] for i in range(1, 80_000)]


def parsed(document):
    return parsing.parse_json(Text(io.BytesIO(json.dumps(document).encode())), DEFAULT_LIMITS)


@pytest.mark.parametrize(
    "content",
    [
        b'{"clauses": [[1, -2], [2]]}',
        b'{"clauses": [[1, -2, 0], [2, 0]], "variables": 2}',
        b"\n [[1, -2], [2]]",
        gzip.compress('{"clauses": [[1, -2], [2]]}'.encode("utf-16"), mtime=0),
    ],
    ids=["plain", "final zeros", "bare list", "UTF-16 in gzip"],
)
def test_json_is_told_from_its_content(content):
    problem, warnings = read(content)
    assert (problem.variables, list(problem), warnings) == (2, [[1, -2], [2]], ())


def test_constraints_are_told_from_their_keys():
    assert read(b'{"domains": {"a": [1]}, "constraints": []}').problem.names == ("a",)


def test_declared_variables():
    assert read_document({"clauses": [[]], "variables": 9}, strict=True).problem.variables == 9
    problem, (warning,) = read_document({"clauses": [[-3]], "variables": 1})
    assert problem.variables == 3 and "says 1, but the clauses have 3" in warning


def test_other_keys_are_not_dropped_in_silence():
    assert "'seed'" in read(b'{"clauses": [], "seed": 1}', lenient=True).warnings[0]


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"clauses": [[1], [2, 0, 3]]}, "`clauses[1][1]` is 0"),
        ({"clauses": [[1, 0], [2]]}, "`clauses[0][1]` is 0"),
        ({"clauses": [[1, 0], [2, 0, 3, 0]]}, "`clauses[1][1]` is 0"),
        ({"clauses": [[1, 2.0]]}, "`clauses[0][1]` is 2.0"),
        ({"clauses": [[1], [True]]}, "`clauses[1][0]` is true"),
        ({"clauses": [[None]]}, "`clauses[0][0]` is null"),
        ({"clauses": [["1"]]}, "`clauses[0][0]` is '1'"),
        ({"clauses": [[1, [2]]]}, "`clauses[0][1]` is [2]"),
        ({"clauses": [1, 2]}, "`clauses[0]` is 1"),
        ({"clauses": "1 2 0"}, "`clauses` is '1 2 0'"),
        ({"clauses": [], "variables": -1}, "`variables` is -1"),
        ({"clauses": [], "variables": True}, "`variables` is true"),
        ({"clauses": [], "domains": {}}, "`domains` does not go with `clauses`"),
        ({"clause": []}, "holds no problem"),
        ({"clauses": [*MANY[:50_000], [1, 0.5], *MANY]}, "`clauses[50000][1]` is 0.5"),
    ],
)
def test_a_fault_is_named_by_its_position(document, cause):
    with pytest.raises(InputError) as refusal:
        read(json.dumps(document).encode())
    assert cause in refusal.value.detail


@pytest.mark.parametrize(
    "document", [{"clauses": [[-(10**30)]]}, {"clauses": [], "variables": 2**40}]
)
def test_too_many_variables(document):
    with pytest.raises(TooLarge, match="20,000,000 variables"):
        read_document(document)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"clauses": [[1]],\n"clauses": [[2]]}', "'clauses' twice"),
        (b'{"clauses":\n[[1],]}', "Line 2: the JSON is not valid"),
        (b'{"clauses": [[1]], "name": "\\ud800"}', "not Unicode"),
        (b'{"clauses": [[1]], "name": "\xff"}', "not Unicode"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"seed": 1e-99999999}', "too long a number"),
        (b"f.json", "file name"),
    ],
    ids=lambda value: value[:20],
)
def test_faulty_json(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_long_list_is_read_in_blocks_with_what_surrounds_it():
    around = {"name": '"clauses": [', "initial": [1, 2], "more": [[1], [2]] * 9000}
    document = parsed({"seed": 1, "clauses": MANY, **around})
    clauses = document.pop("clauses")
    assert not isinstance(clauses, list)
    assert list(read_document({"clauses": clauses}).problem) == MANY
    assert document == {"seed": 1, **around}


def test_a_fault_after_many_blocks_has_its_line():
    lines = ",\n".join(map(str, MANY))
    with pytest.raises(InputError) as refusal:
        read(f'{{"clauses": [{lines},\n[1 2]]}}'.encode())
    assert refusal.value.line == len(MANY) + 1


def test_a_variable_named_clauses_is_no_list_of_clauses():
    values = list(range(30_000))
    content = json.dumps({"domains": {"clauses": values}, "constraints": []}).encode()
    assert read(content).problem.domains == (tuple(values),)


def test_countless_lists_are_refused_before_they_are_built(monkeypatch):
    monkeypatch.setattr(parsing, "MAX_CONTAINERS", 10)
    assert parsed({"edges": ['"[' * 20]}) == {"edges": ['"[' * 20]}
    with pytest.raises(TooLarge, match="10 lists and objects"):
        parsed({"edges": [[], {}] * 5})
