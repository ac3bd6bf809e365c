import os
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

from solver.check.proofs import ProofError, check_proof, faults
from solver.problems import Formula
from tests.support.formulas import pigeonhole
from tests.support.proofs import as_binary, as_text, cadical_steps, first_fault, parse

SQUARE = Formula.of([[1, 2], [-1, 2], [1, -2], [-1, -2]])
PROOF = b"5 1 0 1 3 0\n5 d 1 3 0\n6 2 0 5 2 0\n7 0 5 6 4 0\n"
# The new variable 3 is defined as a copy of 1. The second half of that is a RAT.
EXTENDED = b"5 3 -1 0 0\n6 -3 1 0 -5 0\n7 3 0 5 1 3 0\n8 0 7 6 2 4 0\n"


def fault(content, formula=SQUARE):
    with pytest.raises(ProofError) as caught:
        check_proof(formula, [content])
    return str(caught.value)


@pytest.mark.parametrize(
    "content",
    [
        PROOF,
        EXTENDED,
        PROOF.rstrip(),
        PROOF.replace(b"\n", b" \r\n\r\n").replace(b" 0 ", b"\t0  "),
        b"\xef\xbb\xbfc a comment\n" + PROOF + b"whatever follows",
        b"0 d 0\n4 d 99 0\n" + PROOF,
        b"9 7 -7 0 0\n" + PROOF,
        b"900000000000 1 1 0 1 3 0\n5 0 900000000000 900000000000 2 4 0\n",
        b"5 1 0 -2 1 3 -4 3 1 0\n6 0 5 2 4 0\n",
        b"9 20000000 0 0\n" + PROOF,
        as_binary(parse(PROOF)),
        as_binary(parse(EXTENDED)),
    ],
)
def test_a_sound_proof_passes_however_it_is_cut(content):
    check_proof(SQUARE, [content])
    check_proof(SQUARE, [content[at : at + 1] for at in range(len(content))])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"5 6 4", b"5 6", "Line 4: Clause 7 does not follow: its hints end without a conflict."),
        (b"7 0 5 6", b"7 0", "Line 4: Clause 7 does not follow: its hint 4 has more than one"),
        (b"5 1 0", b"5 -1 0", "Line 1: Clause 5 does not follow"),
        (b"d 1 3", b"d 1 2", "Line 3: Clause 6 relies on clause 2, which was deleted or never"),
        (b"5 2 0", b"6 2 0", "Line 3: Clause 6 relies on clause 6"),
        (b"6 2 0 5", b"4 2 0 5", "Line 3: Clause 4 is added, but that number is in use."),
        (b"7 0 5 6 4 0\n", b"", "The proof ends without the empty clause."),
        (b" 4 0\n", b" 4", "Line 4: The step lacks its closing 0. The file is cut off"),
        (b"5 2 0\n", b"5 2 0 1\n", "Line 3: The line goes on after"),
        (b"5 2 0", b"5 2x 0", "Line 3: There is something other than a whole number."),
        (b"6 2 0 5", b"6 2147483650 0 5", "Line 3: A number is too large."),
        (b"5 2 0", b"5 18446744073709551618 0", "Line 3: A number is too large."),
        (b"6 2 0 5", b"-6 2 0 5", "Line 3: A clause's number is not positive."),
    ],
)
def test_damage_is_named(old, new, message):
    assert fault(PROOF.replace(old, new)).startswith(message)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"5 1 0 -2 1 3 0\n", "clause 4 has the negated pivot, and no hints"),
        (b"5 1 0 -2 1 3 -2 1 3 0\n", "clause 4 has the negated pivot, and no hints"),
        (b"5 1 0 -2 -4 3 1 0\n", "the hints after -2 reach no conflict"),
        (b"5 1 0 -2 1 3 -4 0\n", "the hints after -4 reach no conflict"),
        (b"5 1 0 -1 0\n", "has the hint -1, but that clause lacks the negated pivot"),
        (b"5 3 0 0\n6 -3 0 0\n", "Line 2: Clause 6 does not follow"),
        (b"5 0 0\n", "Line 1: Clause 5 does not follow"),
    ],
)
def test_a_rat_needs_every_candidate(content, message):
    assert message in fault(content)


def test_the_first_fault_is_named_even_when_a_later_line_cannot_be_read():
    assert fault(b"5 1 0 1 0\nnonsense\n").startswith("Line 1: Clause 5")


def test_a_binary_proof_is_faulted_by_its_bytes():
    content = as_binary(parse(PROOF))
    assert fault(content[:-1]) == f"Byte 19: {faults.SENTENCES[faults.UNFINISHED]}"
    assert fault(content[:7] + b"x" + content[8:]).startswith("Byte 8: A step of a binary proof")


def test_a_real_proof_holds_and_none_of_its_beginnings_does():
    formula = pigeonhole(6)
    steps = cadical_steps(formula)
    assert first_fault(formula, steps) is None
    for content in as_text(steps).rstrip(), as_binary(steps):
        check_proof(formula, [content[at : at + 999] for at in range(0, len(content), 999)])
        for end in [*range(0, len(content), len(content) // 20), -2, -1]:
            assert fault(content[:end], formula)


def test_memory_follows_the_live_clauses():
    def pieces():
        for first in range(10, 200_010, 500):
            ids = range(first, first + 500)
            yield b"".join(b"%d 1 2 0 1 0\n1 d %d 0\n" % (id, id) for id in ids)
        yield PROOF

    long_proof = list(pieces())
    check_proof(SQUARE, [PROOF])
    tracemalloc.start()
    check_proof(SQUARE, long_proof)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1_500_000  # The dead clauses would take 6 MB.


def test_damaged_proofs_and_arbitrary_bytes_with_bounds_checks_on():
    seen = subprocess.run(
        [sys.executable, "-m", "tests.support.fuzz_proofs"],
        cwd=Path(__file__).parents[3],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        check=True,
        stdout=subprocess.PIPE,
    ).stdout
    assert b"It holds." in seen and len(seen.splitlines()) > 12
