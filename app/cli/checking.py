"""`innsat check`: the check itself, from opening the files to the exit code."""

import io
import re
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain
from pathlib import Path
from typing import IO, Any

from app.cli.settings import load_settings
from solver import formats
from solver.check.answers import WrongAnswer, check_answer
from solver.check.proofs import ProofError, check_proof
from solver.errors import InputError
from solver.formats.answers import read_answer
from solver.formats.text import Text
from solver.formats.unpacking.compression import CHUNK, chunks, find_codec
from solver.formats.unpacking.unpacker import Unpacker
from solver.limits import Limits
from solver.problems import Formula, Problem

VERIFIED, NOT_VERIFIED = 0, 2
COMMENTS = rb"(?:\s|c.*\n)*+"
# LRAT begins with a line that is a deletion or has two zeros. No assignment does.
TEXT_PROOF = re.compile(COMMENTS + rb"\d++[ \t]++(?:d\s|(?>.*?\b0[ \t]).*?\b0\b)")
BINARY_PROOF = re.compile(rb"a[^\0]+\0|d[^\0]*\0[ad]")
DRAT = re.compile(COMMENTS + rb"(?:d? *+(?:-?[1-9]\d*+ ++)*+0 *+\r?\n){2}")
# A step of DRAT has one zero, where one of LRAT that adds a clause has two.
BINARY_DRAT = re.compile(rb"(?:d[^\0]*+\0)*+a[^\0]*+\0(?:[ad][^\0]*+\0?)*+")
IS_DRAT = "This looks like a DRAT proof. Convert it to LRAT with `drat-trim -L`."


def check_file(
    problem_file: Path, file: str, kind: Any, assume: list[str] | None, lenient: bool
) -> int:
    limits = load_settings()
    problem, warnings = formats.read(problem_file, kind=kind, lenient=lenient, limits=limits)
    for warning in warnings:
        print(f"innsat: warning: {warning}", file=sys.stderr)
    if assume:
        if not isinstance(problem, Formula):
            raise InputError(f"--assume needs a cnf, and this problem is a {problem.kind}.")
        from solver.solving import premises  # It loads the engines, which takes a second.

        problem = premises(problem, " ".join(assume))
    try:
        with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as opened:
            finding = _check(problem, opened, limits)
    except (ProofError, WrongAnswer) as fault:
        print(f"c {fault}\ns NOT VERIFIED")
        return NOT_VERIFIED
    print(f"c {finding}\ns VERIFIED")
    return VERIFIED


def _check(problem: Problem, file: IO[bytes], limits: Limits) -> str:
    """A proof streams by. Anything else is read whole, in whatever packing and encoding."""
    pieces = _unpacked(file)
    head = next(pieces, b"")
    if _is_proof(head):
        try:
            return _check_proof(problem, chain([head], pieces))
        except ProofError:
            if BINARY_DRAT.fullmatch(head):
                raise InputError(IS_DRAT) from None
            raise
    if problem.kind == "cnf" and DRAT.match(head):
        raise InputError(IS_DRAT)
    with Unpacker(limits) as unpacker:
        whole = bytearray()
        for piece in chain([head], pieces):
            whole += piece
            unpacker.check_unpacked(len(whole))
        plain, _ = unpacker.plain(io.BytesIO(whole))
        plain.seek(0)
        content = plain.read()
        content = content if _is_proof(content) else b"".join(Text(plain).pieces())
    if _is_proof(content):
        return _check_proof(problem, chunks(io.BytesIO(content)))
    return _check_assignment(problem, content.decode())


def _unpacked(file: IO[bytes]) -> Iterator[bytes]:
    head = file.read(8)
    codec = find_codec(head) if file.seekable() else None
    pieces = codec.unpack(file) if codec else chain([head], chunks(file))
    first = b""
    for piece in pieces:  # Enough to tell a proof by.
        first += piece
        if len(first) >= CHUNK:
            break
    return chain([first], pieces)


def _is_proof(head: bytes) -> bool:
    ends_lines_in_cr = b"\r" in head and b"\n" not in head  # `Text` must mend that first.
    return bool(BINARY_PROOF.match(head) or (TEXT_PROOF.match(head) and not ends_lines_in_cr))


def _check_proof(problem: Problem, pieces: Iterator[bytes]) -> str:
    if not isinstance(problem, Formula):
        raise InputError(f"An LRAT proof is about a cnf, and this problem is a {problem.kind}.")
    check_proof(problem, pieces)
    return "The proof holds: the formula has no solution."


def _check_assignment(problem: Problem, text: str) -> str:
    answer = read_answer(problem, text)
    objective = check_answer(problem, answer.values)
    if objective is None:
        return "The assignment is a solution."
    if answer.objective not in (None, objective):
        raise WrongAnswer(
            f"The solution scores {objective}, but is said to score {answer.objective}."
        )
    return f"The assignment is a solution that scores {objective}. A better one is not ruled out."
