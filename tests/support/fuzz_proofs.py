"""Feed the proof checker damaged proofs and arbitrary bytes.

NUMBA_BOUNDSCHECK=1 python -m tests.support.fuzz_proofs [EXAMPLES [SEED]]
"""

import random
import re
import sys
from collections import Counter

import numba

from solver.check.proofs import ProofError, check_proof
from solver.problems import Formula
from tests.support.formulas import pigeonhole, ragged, satisfiable
from tests.support.proofs import as_binary, as_text, cadical_steps, first_fault

WORDS = [
    *b"0 0 1 -1 2 -7 d a c - -0 +1 1.5 1048576 1073741825 9223372036854775807".split(),
    *(b"9" * 18, b"9" * 40, b" ", b"\n", b"\r\n", b"\0", b"\x80" * 9, b"\xff" * 8 + b"\x7f"),
]


def verdict(formula, content, rng):
    """None if the proof holds, or else the message. It arrives in pieces of a random size."""
    size = rng.choice([1, 7, 100, 10_000] if len(content) < 300 else [100, 10_000])
    try:
        check_proof(formula, (content[at : at + size] for at in range(0, len(content), size)))
    except ProofError as error:
        return str(error)
    return None


def damaged_steps(steps, rng):
    steps = [(id, [*literals], [*hints]) for id, literals, hints in steps]
    for _ in range(rng.randrange(3)):
        place = rng.randrange(len(steps))
        numbers = rng.choice(steps[place][1:]) if steps[place][0] else steps[place][2]
        at = rng.randint(0, len(numbers))
        other = rng.choice([-1, 1, 1]) * rng.randint(1, rng.choice([12, 60]))
        numbers[at : at + rng.randrange(2)] = [other] * rng.randrange(2)
        if rng.random() < 0.2:
            steps.insert(rng.randrange(len(steps)), steps.pop(place))
    return steps


def guessed_steps(formula, rng):
    """Steps at random, many of them RAT. Those that hold are kept, and then one more."""
    steps, ids = [], list(range(1, formula.clauses + 1))
    for _ in range(60):
        literals = [rng.choice([-1, 1]) * rng.randint(1, 5) for _ in range(rng.randrange(3))]
        hints = [rng.choice([-1, 1, 1]) * rng.choice(ids) for _ in range(rng.randrange(5))]
        step = (ids[-1] + rng.choice([1, 1024, 2**40]), literals, hints)
        step = (None, [], [rng.choice(ids)]) if rng.random() < 0.03 else step
        if not first_fault(formula, [*steps, step]) or rng.random() < 0.02:
            steps.append(step)
            ids += [step[0]] if step[0] else []
    return steps


def agrees(formula, steps, rng):
    """The checker stops at the very step at which the plain one does."""
    expected = first_fault(formula, steps)
    said = verdict(formula, as_text(steps), rng)
    line = said and int(re.match(r"Line (\d+)|", said)[1] or 0)
    assert line == expected, (list(formula), steps, said, expected)
    in_binary = verdict(formula, as_binary(steps), rng)
    assert (said or "").split(": ", 1)[-1] == (in_binary or "").split(": ", 1)[-1]
    return said


def damaged_bytes(content, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randint(0, len(content))
        inserted = rng.choice([rng.choice(WORDS), rng.randbytes(rng.randrange(4))])
        content = content[:at] + inserted + content[at + rng.choice([0, 1, 2, 9999]) :]
    return content


def fuzz(examples=500, seed=0):
    assert numba.config.BOUNDSCHECK, "set NUMBA_BOUNDSCHECK=1"
    rng = random.Random(seed)
    refuted = pigeonhole(3)
    proof = cadical_steps(refuted)
    # With a tautology for its first clause, it has solutions, so no bytes at all may pass.
    loosened = Formula.of([[1, -1], *list(refuted)[1:]])
    seen = Counter()
    for _ in range(examples):
        small = ragged(4, rng.randint(2, 10), rng.getrandbits(32), longest=3)
        said = agrees(small, guessed_steps(small, rng), rng)
        assert said or not satisfiable(small)
        content = damaged_bytes(rng.choice([as_text, as_binary])(proof), rng)
        assert verdict(loosened, content, rng)
        others = agrees(refuted, damaged_steps(proof, rng), rng), verdict(refuted, content, rng)
        seen.update(re.sub(r"^\w+ \d+: |\d+", "", each or "It holds.") for each in (said, *others))
    return seen


if __name__ == "__main__":
    for sentence, count in fuzz(*map(int, sys.argv[1:])).most_common():
        print(count, sentence)
