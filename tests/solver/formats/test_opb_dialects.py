"""OPB as other tools write it, and the formats that could be taken for it."""

import io
import random
import re
import tracemalloc
from itertools import product

import pytest

import solver
from solver import formats
from solver.errors import InputError, TooLarge

HEADER = b"* #variable= 3 #constraint= 2\n"
NO_SEMICOLONS = HEADER + b"+1 x1 +1 x2 +1 x3 >= 2\n+1 ~x1 +1 ~x2 >= 1\n"
LP_SOLVE = b"max: 3 x + 2 y;\nx + y <= 4;\nx + 3 y <= 6;\n"


def names(content, **options):
    return set(formats.read(content, **options).problem.variable_names().values())


def named(name, content):
    file = io.BytesIO(content)
    file.name = name
    return file


def test_a_hyphen_belongs_to_a_name():
    result = solver.solve(b"min: 3 take-bus 5 take-cab ;\n1 take-bus 1 take-cab >= 1 ;\n")
    assert (result.objective, result.values) == (3, {"take-bus": True, "take-cab": False})
    assert names(b"+1 slot-1 +1 slot-2 +1 slot >= 1;", strict=True) == {"slot", "slot-1", "slot-2"}
    assert names(b"1 x1-1 1 x1-2 >= 1;", strict=True) == {"x1-1", "x1-2"}


@pytest.mark.parametrize("content", [b"+1 x1-x2 >= 0;", b"+3*x1-2*x2>=0;", b"3 x1-2 x2 >= 0;"])
def test_a_hyphen_between_standard_names_subtracts(content):
    assert names(content, strict=True) == {"x1", "x2"}


@pytest.mark.parametrize(
    ("content", "likelier"),
    [
        (b"a-b >= 0; a+b >= 1;", {"a", "b"}),
        (b"+3 a-2 b >= 0;", {"a", "b"}),
        (b"+1 bus-pass +1 bus >= 1;", {"bus", "bus-pass"}),
        (b"take-bus >= 1;", {"take-bus"}),
    ],
)
def test_a_hyphen_that_could_be_either_is_refused(content, likelier):
    with pytest.raises(InputError, match="could be one name or a subtraction"):
        formats.read(content)
    assert names(content, lenient=True) == likelier


def test_labels_name_the_constraints():
    content = b"min: +2 x1 +3 x2 +1 x3 ;\n@cover +1 x1 +1 x2 >= 1 ;\n@link +1 ~x1 +1 x3 >= 1 ;\n"
    assert solver.solve(HEADER + content, strict=True).objective == 3
    clash = b"@a-1 +1 x1 >= 1;\n+1 x2 >= 1;\n@needs x1 ==> +1 x3 >= 1;\n+1 ~x3 >= 1;"
    assert solver.solve(clash, explain=True).conflict["constraints"] == ["a-1", "needs", 3]


def test_arrows_mean_implication():
    rng = random.Random(1)
    compare = {">=": int.__ge__, "<=": int.__le__, ">": int.__gt__, "<": int.__lt__}

    def spelt(literal):
        return f"{'~' * (literal < 0)}x{abs(literal)}"

    def constraint():
        arrow, how = rng.choice(["==>", "<==", ""]), rng.choice([*compare])
        literals = [-4, -3, -2, -1, 1, 2, 3, 4]
        given = rng.sample(literals, {"==>": rng.randint(1, 2), "<==": 1, "": 0}[arrow])
        terms = [(rng.randint(-4, 4), each) for each in rng.sample(literals, 3)]
        limit = rng.randint(-3, 3)

        def holds(true):
            met = compare[how](sum(times for times, each in terms if each in true), limit)
            return met <= (given[0] in true) if arrow == "<==" else met >= (set(given) <= true)

        left = " ".join(f"{times} {spelt(each)}" for times, each in terms)
        return f"{' '.join(map(spelt, given))} {arrow} {left} {how} {limit} ;", holds

    for _ in range(40):
        lines, checks = zip(constraint(), constraint(), strict=True)
        content = "\n".join(["* #variable= 4 #constraint= 2", *lines])
        result = solver.solve(content, solutions=16, strict=True)
        found = {tuple(each.values()) for each in result.solutions or ()}
        assert found == {
            bits
            for bits in product([False, True], repeat=4)
            if all(holds({v if b else -v for v, b in enumerate(bits, 1)}) for holds in checks)
        }, content


def test_lines_are_statements_where_the_header_counts_as_many():
    with pytest.warns(solver.InputWarning, match="do not end in `;`"):
        assert solver.solve(NO_SEMICOLONS, solutions=9).count == 2
    with pytest.raises(InputError, match="no `;`"):
        formats.read(NO_SEMICOLONS.replace(b"= 2\n+1 x1", b"= 3\n+1 x1"))
    with pytest.raises(InputError, match=r"ends in a number.*cut off"):
        formats.read(NO_SEMICOLONS.strip())
    assert formats.read(NO_SEMICOLONS.strip(), lenient=True).problem.clauses == 2


def test_variables_that_are_only_declared_take_no_memory():
    tracemalloc.start()
    with pytest.raises(TooLarge, match="20,000,000 variables, but the file uses only 1"):
        formats.read(b"* #variable= 20000000 #constraint= 1\n+1 x1 >= 1 ;\n")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2**24


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (LP_SOLVE, "an LP file"),
        (b"max: 3x1 + 2x2;\nc1: x1 + x2 <= 4;\nint x1, x2;\n", "an LP file"),
        (b"/* Objective function */\nmin: +3 x +2 y;\n\n+x +y >= 2;\n", "an LP file"),
        (b"\\ A diet\nMinimize\n obj: x + y\nSubject To\n c1: x + y >= 1\nEnd\n", "an LP file"),
        (b"* A diet\nNAME diet\nROWS\n N cost\n G c1\nCOLUMNS\n x cost 1\nENDATA\n", "an MPS file"),
        (b'<?xml version="1.0"?>\n<instance format="XCSP3" type="CSP">\n</instance>', "an XCSP3"),
        (b'<?xml version="1.0"?>\n<instance format="XCSP3" type="CSP"></instance>', "an XCSP3"),
        (b"max: +3 x +2 y;\nc1: +1 x +1 y <= 4;\n", "an LP file"),
        (b"a\x04\0d\x02\x04\0a\0", "binary DRAT"),
    ],
)
def test_other_formats_are_refused_by_name(content, name):
    with pytest.raises(InputError, match=re.escape(name)):
        formats.read(content, lenient=True)


def test_a_name_or_a_comment_tells_opb_from_lp():
    assert names(named("f.opb", LP_SOLVE)) == names(b"* OPB\n" + LP_SOLVE) == {"x", "y"}
    with pytest.raises(InputError, match="an LP file"):
        formats.read(named("f.lp", b"max: +3 x +2 y;\n+1 x +1 y <= 4;\n"))


@pytest.mark.parametrize(
    "content", [b"max: +3 x1 +2 x2;\n+1 x1 +3 x2 <= 6;\n", b"min: 2 x 3 y;\n2 x 4 y >= 12;\n"]
)
def test_a_limit_beyond_zeros_and_ones_suggests_lp(content):
    with pytest.raises(InputError, match="may be an LP file"):
        formats.read(content)
    assert formats.read(content, lenient=True).warnings
    assert not formats.read(b"* OPB\n" + content).warnings
    assert not formats.read(content.replace(b"= 6", b"= 3").replace(b"12", b"6")).warnings
    assert not formats.read(b"min: +1 x1;\n+1 x1 >= 2;\n").warnings
