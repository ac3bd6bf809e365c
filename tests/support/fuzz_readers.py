"""Feed the readers arbitrary bytes: each must give a sound problem or a clean refusal.

NUMBA_BOUNDSCHECK=1 python -m tests.support.fuzz_readers [EXAMPLES [SEED]]
"""

import sys
from contextlib import suppress
from unittest.mock import patch

import numba
import numpy as np
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from solver.errors import InputError, TooLarge
from solver.formats import read, read_batch, text, write
from solver.formats.unpacking import compression
from solver.limits import Limits
from solver.problems import HARD, Formula, Graph, Quadratic, WeightedFormula
from tests.support.files import EXPECTED, INPUTS, PACKERS

LIMITS = Limits(max_unpacked_bytes=2**20, max_variables=1000, max_literals=200)
SAMPLES = [
    *((INPUTS / name).read_bytes()[:400] for name in EXPECTED),
    b"p wcnf 3 3 10\n10 1 -2 0\n3 2 3 0\n1 -3 0\n",
    b"c 2022\nh 1 -2 0\n3 2 3 0\n9223372036854775804 -3 0\n",
    b"p edge 4 4\nn 1 5\ne 1 2\ne 2 1\ne 3 3\ne 3 4\n",
    b'{"clauses": [[1, -2, 0], [2, 0]], "variables": 3}',
    b'{"domains": {"a": [1, 2]}, "constraints": [{"type": "allowed", "scope": ["a"], '
    b'"tuples": [[1]]}]}',
    b'{"domains": {"a": "bool", "n": {"min": -1, "max": 2}}, "maximize": "n * a", "constraints": '
    b'[{"rule": "a or n < 1", "weight": 2}, {"type": "linear", "terms": {"n": 3}, "min": 0}]}',
    b'{"hard": [[1, 2]], "soft": [[3, [-1]]]}',
    b'{"edges": [[1, 2], [3, 2]], "vertices": 4}',
    b"* #variable= 4 #constraint= 2\nmin: +1*x1 -2 ~x2 x3 ;\n+1 x1 +2 ~x3 >= 1 ;\n-1 x2 = 0;\n",
    b"# A cut\n3 3\n1 2 1\n2 3 -2.5\n1 3 1e3\n",
    b"c qbsolv\np qubo 0 4 1 1\n0 0 3.4\n0 3 -2\n",
    b"# vartype=SPIN\n0 0 .5\n0,7,-1\n",
    b'{"qubo": [[0, "a", 1.5], [0, 0, -1]], "offset": 2}',
    b'{"h": {"1": 0.1}, "J": [[1, 2, 1e300]]}',
    b"soft: 3 ;\n[2] +1 x1 x2 >= 1 ;\n[2] -1 x1 >= 0 ;\n",
]
WORDS = [
    *b"0 0 0 1 2 -1 -3 +2 007 - + c h e n p % x 1.5 [ ] , { } null".split(),
    *b"x1 ~x2 * ; ; >= = min: soft: [3] true".split(),
    *(b"p cnf 3 2", b"p wcnf 3 2", b"p wcnf 3 2 5", b"p edge 3 2", b'"clauses":', b"9" * 19),
    *(b"9" * 30, b"\n", b"\n", b"\r", b"\0", b"\x1a", b"\xff\xfe", "\N{MINUS SIGN}".encode()),
]

soups = st.builds(
    bytes.join, st.sampled_from([b" ", b"\n", b""]), st.lists(st.sampled_from(WORDS), max_size=30)
)


@st.composite
def mutated(draw, originals):
    content = draw(originals)
    for _ in range(draw(st.integers(0, 3))):
        at, removed = draw(st.integers(0, len(content))), draw(st.sampled_from([0, 1, 2, 4, 999]))
        inserted = draw(st.sampled_from(WORDS) | st.binary(max_size=4))
        content = content[:at] + inserted + content[at + removed :]
    return content


plain = mutated(st.sampled_from(SAMPLES)) | soups | st.binary(max_size=60)
packed = mutated(
    st.builds(lambda name, data: PACKERS[name](data), st.sampled_from(list(PACKERS)), plain)
)


def assert_sound(problem):
    formula = problem.formula if isinstance(problem, WeightedFormula) else problem
    if isinstance(formula, Formula):
        assert formula.starts[0] == 0 and formula.starts[-1] == len(formula.literals)
        assert (np.diff(formula.starts.astype(int)) >= 0).all()
        assert all(0 < abs(each) <= formula.variables for each in formula.literals)
    if isinstance(problem, WeightedFormula):
        assert len(problem.weights) == problem.clauses and (problem.weights >= HARD).all()
    if isinstance(problem, Graph):
        assert all(0 <= low < high < problem.variables for low, high in problem.edges)
    if isinstance(problem, Quadratic):
        assert ((problem.pairs >= 0) & (problem.pairs < problem.variables)).all()
        assert len(set(problem.names)) == problem.variables and np.isfinite(problem.floor)
        problem = read(b"".join(write.dimacs(problem))).problem  # Labels may come in a new order.
    clean = b"".join(write.dimacs(problem))
    assert b"".join(write.dimacs(read(clean).problem)) == clean


def survives(content, kind, chunk):
    with patch.object(compression, "CHUNK", chunk), patch.object(text, "LONG_LINE", chunk):
        try:
            problem = read(content, kind=kind, limits=LIMITS).problem
        except InputError as error:
            assert len(error.detail.encode()) < 1000 and "\n" not in error.detail
            problem = None
        with suppress(TooLarge):
            for name, _ in read_batch([("upload", content)], limits=LIMITS):
                name.encode()
    if problem:
        assert_sound(problem)


def fuzz(examples=600, start=0):
    assert numba.config.BOUNDSCHECK, "set NUMBA_BOUNDSCHECK=1"
    kinds = st.sampled_from([None, None, "cnf", "wcnf", "graph", "qubo", "ising", "maxcut"])
    test = given(st.one_of(plain, packed), kinds, st.sampled_from([3, 16, 2**16]))(survives)
    rules = settings(
        max_examples=examples, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )
    seed(start)(rules(test))()


if __name__ == "__main__":
    fuzz(*map(int, sys.argv[1:]))
