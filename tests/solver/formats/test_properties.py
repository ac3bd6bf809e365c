import os
import subprocess
import sys
from pathlib import Path
from random import Random
from unittest.mock import patch

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from solver.formats import read, text
from solver.formats.unpacking import compression
from solver.problems import HARD
from tests.support.files import PACKERS

seeded = settings(
    max_examples=200, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
literals = st.integers(-2000, 2000).filter(bool)
formulas = st.lists(st.lists(literals, max_size=5), max_size=8)
weights = st.just(HARD) | st.integers(0, 2**59)
weighted_formulas = st.lists(
    st.tuples(weights, st.lists(literals, max_size=5)), min_size=1, max_size=8
)
randoms = st.integers(0, 2**32).map(Random)

BLANKS = [" ", " ", "  ", "\t", "\N{NO-BREAK SPACE}"]
COMMENTS = ["c", "c 1 2 0", "C p cnf 1 1", "c% größe \x1a", "c" + " 12" * 40]


def spell(header, rows, random):
    """The rows of tokens as a file, with every choice that must not matter made at random."""
    line_end = random.choice(["\n", "\r\n", "\r"])

    def gap():
        comment = line_end + random.choice(COMMENTS) + line_end
        return random.choice([*BLANKS, line_end, line_end * 2, comment])

    def number(token):
        if token == "h":
            return token
        signs = ["-", "\N{MINUS SIGN}"] if token < 0 else ["", "", "+"]
        return f"{random.choice(signs)}{abs(token)}"

    body = "".join(number(token) + gap() for row in rows for token in [*row, 0])
    ending = random.choice(["", "\x1a", f"{line_end}%{line_end}0{line_end}"])
    written = random.choice(COMMENTS) + line_end + header + line_end + body + ending
    content = written.encode(random.choice(["utf-8", "utf-8-sig", "utf-16"]))
    for packing in random.sample(list(PACKERS), random.choice([0, 0, 1, 2])):
        content = PACKERS[packing](content)
    return content


def read_in_small_pieces(content, **options):
    with patch.object(compression, "CHUNK", 7), patch.object(text, "LONG_LINE", 60):
        return read(content, **{"strict": True, **options}).problem


@seeded
@given(formulas, randoms)
def test_a_formula_reads_back_from_any_spelling(clauses, random):
    content = spell(f"p cnf 2000 {len(clauses)}", clauses, random)
    assert list(read(content, strict=True).problem) == clauses
    assert list(read_in_small_pieces(content)) == clauses


@seeded
@given(weighted_formulas, st.booleans(), randoms)
def test_weights_read_back_from_any_spelling(weighted, with_header, random):
    header = f"p wcnf 2000 {len(weighted)} {2**63}" if with_header else ""
    hard = 2**63 if with_header else "h"
    rows = [[hard if weight == HARD else weight, *clause] for weight, clause in weighted]
    problem = read_in_small_pieces(
        spell(header, rows, random), kind="wcnf", strict=with_header, lenient=not with_header
    )
    assert list(zip(problem.weights.tolist(), problem.formula, strict=True)) == weighted


def test_arbitrary_bytes_with_bounds_checks_on():
    subprocess.run(
        [sys.executable, "-m", "tests.support.fuzz_readers"],
        cwd=Path(__file__).parents[3],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        check=True,
    )
