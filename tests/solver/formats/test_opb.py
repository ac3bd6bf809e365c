import io
import random
from itertools import product
from math import prod

import numpy as np
import pytest

from solver import formats
from solver.check import models
from solver.errors import InputError, TooLarge, Unsupported
from solver.formats import storage
from solver.limits import Limits
from solver.problems.result import Result

CLEAN = (
    b"* #variable= 3 #constraint= 2\nmin: +2 x1 -1 x3 ;\n+1 x1 +1 x2 >= 1 ;\n-1 x2 +3 x3 = 2 ;\n"
)
RELATIONS = {">=": int.__ge__, "<=": int.__le__, "=": int.__eq__, ">": int.__gt__, "<": int.__lt__}


def read(content, **options):
    return formats.read(content, **options).problem


def written(problem):
    return b"".join(formats.write.dimacs(problem))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        b"min: +2*x1 -1*x3;\n+1*x1 +1*x2 >= +1;\n-1*x2 +3*x3 = +2;",
        b"MIN :2 x1-x3;x1+x2>=1; * both\n\n- x2\n+ 3 * x3 == 2;;\n",
        b"* a note\n1 x1 1 x2 > 0;\nmin: 2 x1 + -1 x3;\n* ; 1 x9 >= 1;\n+1 ~x2 +3 x3 = 3 ;",
        b"* " + b"word ; " * 400_000 + b"\n" + CLEAN,
        CLEAN.decode().replace("\n", "\r\n").replace(">=", "≥").encode("utf-16"),
    ],
    ids=range(6),
)
def test_every_spelling_is_the_same_problem(content):
    assert written(read(content, strict=True)) == CLEAN


def test_variables_keep_their_names_and_those_of_the_header_exist():
    assert read(b"+1 v10 +1 v9 +1 y[1,2] >= 1;").names == ("v9", "v10", "y[1,2]")
    assert read(b"* #variable= 3 #constraint= 1\n+1 x2 >= 1;").names == ("x1", "x2", "x3")


@pytest.mark.parametrize("title", [b"2 variables", b"Max: 2", b"* #variable= 2 #constraint= 1"])
def test_text_above_a_dimacs_header_does_not_make_it_opb(title):
    assert list(read(title + b"\np cnf 2 1\n1 -2 0\n")) == [[1, -2]]


def random_sum(rng):
    def literal():
        return rng.choice(["", "~"]) + f"x{rng.randint(1, 4)}"

    lengths = rng.choices([1, 1, 2, 3], k=rng.randint(1, 4))
    return [(rng.randint(-5, 5), [literal() for _ in range(length)]) for length in lengths]


def spelt(terms):
    return " ".join(f"{coefficient:+} {' '.join(literals)}" for coefficient, literals in terms)


def value_of(terms, bits):
    def factor(literal):
        return bits[int(literal[-1]) - 1] != literal.startswith("~")

    return sum(coefficient * prod(map(factor, literals)) for coefficient, literals in terms)


def test_random_files_mean_what_they_say_as_read_and_once_written_or_stored():
    rng = random.Random(1)
    for _ in range(60):
        goal, sign, top = random_sum(rng), rng.choice([1, -1]), rng.randint(0, 9)
        rows = [
            (
                rng.choice([None, 1, 4]),
                random_sum(rng),
                rng.choice([*RELATIONS]),
                rng.randint(-3, 3),
            )
            for _ in range(4)
        ]
        lines = [f"{f'[{w}]' if w else ''} {spelt(t)} {how} {n} ;" for w, t, how, n in rows]
        heading = f"{'min' if sign > 0 else 'max'}: {spelt(goal)} ;\nsoft: {top} ;"
        problem = read("\n".join(["* #variable= 4 #constraint= 4", heading, *lines]).encode())
        stored = storage.decode(io.BytesIO(b"".join(storage.encode(problem))))
        rewritten = read(written(problem), strict=True)
        for bits in product([0, 1], repeat=4):
            holding = [RELATIONS[how](value_of(t, bits), n) for _, t, how, n in rows]
            broken = [place for place, holds in enumerate(holding) if not holds]
            cost = sum(rows[place][0] or 0 for place in broken)
            broken += [4] * (cost >= top)
            for each in problem, stored, rewritten:
                assert models.broken(each.dag, np.array(bits)) == broken
                score = models.score(each.dag, np.array(bits))
                assert each.objective_of(score.cost) == value_of(goal, bits) + sign * cost


def test_sums_are_exact_where_their_total_passes_64_bits():
    problem = read(b"+999999999999999999 x1 >= 999999999999999999 ;\n" * 30 + b"+1 x1 < 1 ;")
    assert models.broken(problem.dag, np.array([1])) == [30]


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        ("+1 x1 >= 1\n+1 x2 >= 1 ;", "'1' should have `;` after it"),
        ("+1 x1 +1 x2 >= 1", "has no `;` at its end"),
        ("+1 x1 +1 x2 ;", "';' stands where a term, `>=`, `<=` or `=` is needed"),
        ("+1 x1 +2 >= 1 ;", "'>=' stands where a variable is needed"),
        ("+1 x1 >= x2 ;", "'x2' stands where a number is needed"),
        ("+1.5 x1 >= 1 ;", "'+1.5' is not understood"),
        ("1e3 x1 >= 1 ;", "'1e3' is not understood"),
        ("+1 x1 != 1 ;", "'!=' is not understood"),
        ("+1 x1 * 2 x2 >= 1 ;", "between a number and a variable"),
        ("+1 x1 + >= 1 ;", "has no term after it"),
        ("+1 x1 @late >= 1 ;", "is a label, which must come first"),
        ("@alone ;", "needs a constraint after it"),
        ("==> +1 x1 >= 1 ;", "needs a variable before it"),
        ("x1 ==> ;", "needs a constraint after it"),
        ("+2 x1 ==> +1 x2 >= 1 ;", "'+2' cannot stand before an arrow"),
        ("x1 ==> x2 ==> +1 x3 >= 1 ;", "'==>' cannot stand before an arrow"),
        ("x1 x2 <== +1 x3 >= 1 ;", "takes one variable"),
        ("x1 ==> +1 x3 = 1 ;", "cannot take `=`"),
        ("x1 <==> +1 x3 >= 1 ;", "'<==>' is not understood"),
        (f"x1 x2 ==> +1 x3 >= {10**18} ;", "could pass the limit"),
        ("min: +1 x1 ;", "appears a second time"),
        ("soft: 1 2 ;", "takes at most one number"),
        (f"+{10**19} x1 >= 1 ;", "past the limit of 1,000,000,000,000,000,000"),
        (f"+{10**18} x1 " * 20 + ">= 1 ;", "could pass the limit"),
    ],
)
def test_a_fault_is_refused_by_its_line(statement, fault):
    with pytest.raises(InputError) as refusal:
        read(CLEAN + b"* a note\n" + statement.encode())
    assert fault in refusal.value.detail
    assert refusal.value.line == 6
    assert isinstance(refusal.value, Unsupported) == ("limit" in fault)


def test_a_file_that_lost_a_part_is_noticed():
    with pytest.raises(InputError, match="says 2 constraints, but the file has 1"):
        read(CLEAN[: CLEAN.index(b"-1 x2")])
    assert read(CLEAN[: CLEAN.index(b"-1 x2")], lenient=True).clauses == 1
    with pytest.raises(InputError, match="--data-binary"):
        read(CLEAN.replace(b"\n", b""))
    with pytest.raises(InputError, match=r"Line 2: '\+2' has no variable"):
        read(CLEAN.replace(b"+2 x1", b"+2"))
    with pytest.raises(InputError, match="Line 2: 'min:' takes only terms"):
        read(CLEAN.replace(b"x3 ;", b"x3", 1).replace(b"#", b""))


@pytest.mark.parametrize("limits", [Limits(max_variables=2), Limits(max_literals=5)])
def test_limits(limits):
    with pytest.raises(TooLarge):
        read(CLEAN, limits=limits)


@pytest.mark.parametrize(
    ("status", "unsatisfied", "lines"),
    [("OPTIMUM", 0, [b"o -1", b"s OPTIMUM FOUND", b"v -x1 x2 x3"]), ("UNKNOWN", 1, [b"s UNKNOWN"])],
)
def test_the_answer_is_as_the_competition_asks(status, unsatisfied, lines):
    run = {"engine": "inn", "stop": "solved", "seconds": 0, "sweeps": 0, "seed": 1}
    values = {"x1": False, "x2": True, "x3": True}
    result = Result(
        status=status, unsatisfied=unsatisfied, values=values, cost=0, objective=-1, **run
    )
    answer = b"".join(formats.write.answer("csp", result, problem=read(CLEAN)))
    assert [line for line in answer.splitlines() if not line.startswith(b"c ")] == lines
