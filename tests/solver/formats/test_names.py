import io

import pytest

import solver
from solver.errors import InputError, TooLarge
from solver.formats import read, read_document, storage, text, write
from solver.formats.dimacs import comments as comment_reader
from solver.formats.unpacking import compression

BODY = "p cnf 6 2\n1 -2 0\n3 0\n"


def formula(comments, body=BODY):
    return read(f"{comments}\n{body}".encode(), strict=True).problem


@pytest.mark.parametrize(
    ("comments", "names"),
    [
        ("c 1 root\nc 2 ADDRESS=0x1\nc 3$ _X1", {1: "root", 2: "ADDRESS=0x1", 3: "_X1"}),
        ("c 1 Tow bar\nc 2 Sun roof  \nc 3 seats", {1: "Tow bar", 2: "Sun roof", 3: "seats"}),
        ("c 5 roof\nC  2 größe", {2: "größe", 5: "roof"}),
        ("c 1 root\nc 2 4 doors\nc 3 17\nc varname 4 2 3", {1: "root", 2: "4 doors", 4: "2 3"}),
        ("c 1 Heated Seats\nc 2 Tow Bar", {1: "Heated Seats", 2: "Tow Bar"}),
        ("c 1 WIFI bool\nc 2 NET bool\nc 3 PORT nonbool 8080", {1: "WIFI", 2: "NET", 3: "PORT"}),
        ("c varname 4 x_{1, 2}", {4: "x_{1, 2}"}),
        ("c varname 1 a\nc 1 b\nc 2 c", {1: "a", 2: "c"}),
        ("c 3 variables\nc 4 clauses\nc 1 a\nc 2 b\nc 3 c", {1: "a", 2: "b", 3: "c"}),
        ("c 2 Jan\nc 1 a\nc 2 b", {1: "a", 2: "b"}),
        ("c 1 a\nc 2 b\nc 3 a\nc 7 beyond\nc 0 none", {1: "a", 2: "b"}),
    ],
)
def test_names_come_from_comments(comments, names):
    assert list(formula(comments).names.items()) == list(names.items())


@pytest.mark.parametrize(
    "comments",
    [
        "c 6 variables\nc 2 clauses",
        "c 4 holes\nc 5 pigeons",
        "c 5 soft LTL specifications.",
        "c 1 solution",
        "c 1 2 3\nc 2 3\nc 3 4 5 0",
        "c 1 first we guess\nc 2 then we check",
        "c varname\nc varname 9 beyond\nc varname 2 7",
        "c independent 1 2 0\nc ind is short for index\nc p show me 0",
    ],
)
def test_ordinary_comments_leave_the_problem_as_it_is(comments):
    assert storage.identify(formula(comments)) == storage.identify(formula("c"))


@pytest.mark.parametrize("names", [["Heated Seats", "Rack", "Bar"], ["a b", "c d", "e f"]])
def test_names_with_blanks_can_be_assumed(names):
    comments = "".join(f"c {number} {name}\n" for number, name in enumerate(names, 1))
    content = f"{comments}p cnf 8 2\n-1 2 0\n-2 3 0\n"
    assert solver.solve(content, assume=names[0], forced=True, names=True).forced == names


def test_a_word_that_is_both_a_name_and_a_negation_gives_way_to_numbers():
    content = "c 1 -g\nc 2 g\np cnf 2 2\n1 0\n-2 0\n"
    result = solver.solve(content, forced=True, names=True)
    assert (result.forced, result.values) == (["1", "-2"], {"-g": True, "g": False})
    with pytest.raises(InputError, match="Write 1 or -2"):
        solver.solve(content, assume=["-g"])


def test_names_in_latin_1_stay_apart():
    assert read(f"c 1 Tür\nc 2 Tör\n{BODY}".encode("latin-1")).problem.names == {
        1: r"T\xfcr",
        2: r"T\xf6r",
    }


def test_shown_variables_add_up_wherever_they_stand():
    assert formula("c ind 3 1 0", f"{BODY}c p show 5 3 9 0").shown == (1, 3, 5)
    assert formula("c p show 0").shown == ()
    assert formula("c").shown is None


@pytest.mark.parametrize("chunk", [1, 7, 50])
def test_comments_are_found_across_pieces(monkeypatch, chunk):
    monkeypatch.setattr(compression, "CHUNK", chunk)
    monkeypatch.setattr(text, "LONG_LINE", 12)
    found = formula("c 1 a\nc say, at length, c 3 no\nc 2 b", f"{BODY}c p show 1 2 3 4 5 6 0\n")
    assert (found.names, found.shown) == ({1: "a", 2: "b"}, (1, 2, 3, 4, 5, 6))


@pytest.mark.parametrize("body", [BODY, "h 1 -2 0\n4 3 0\n"])
def test_names_survive_storing_and_writing(body):
    first = formula("c varname 2 tow bar\nc ind 2 3 0", body)
    stored = storage.decode(io.BytesIO(b"".join(storage.encode(first))))
    again = read(b"".join(write.dimacs(stored, names=True)), strict=True).problem
    assert (again.names, again.shown) == ({2: "tow bar"}, (2, 3))
    assert storage.identify(again) == storage.identify(first)


@pytest.mark.parametrize("names", [["a", None, "b"], {"3": "b", "1": "a"}, {"b": 3, "a": 1}])
def test_json_names(names):
    found = read_document({"clauses": [[1, 2]], "names": names}, strict=True).problem
    assert (found.variables, list(found.names.items())) == (3, [(1, "a"), (3, "b")])


@pytest.mark.parametrize(
    ("names", "said"),
    [
        ("a b", "`names` is 'a b'"),
        (["a", "a"], "two variables the name 'a'"),
        ({"a": 1, "b": 1}, "the variable 1 two names"),
        ({"a": 0}, "count from 1"),
        ({"a": True}, "count from 1"),
        ({"a": "b"}, "'a' for a variable"),
        (["a\n1 0"], "one line of text"),
        (["12"], "cannot be a number"),
        ([3], "one line of text"),
        ({"a": 3}, "`variables` says 2"),
        ({"a": 10**12}, "the limit is"),
    ],
)
def test_faulty_json_names_are_left_out_of_a_file_and_refused_in_a_request(names, said):
    document = {"clauses": [[1, 2]], "variables": 2, "names": names}
    found, (warning,) = read_document(document)
    assert (found.variables, found.names) == (2, {})
    assert said in warning
    with pytest.raises(InputError, match=said):
        read_document(document, in_request=True)


def test_shown_variables_are_never_passed_over(monkeypatch):
    monkeypatch.setattr(comment_reader, "MAX_BYTES", 100)
    monkeypatch.setattr(compression, "CHUNK", 64)
    names = "".join(f"c varname 1 name{each}\n" for each in range(50))
    assert formula(f"{names}c p show 2 3 0").shown == (2, 3)
    with pytest.raises(TooLarge, match="c p show"):
        formula("c p show" + " 1" * 200)
