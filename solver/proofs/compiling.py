"""Reach every kernel that a proof needs."""

from collections import deque

import numpy as np

from solver.problems import Formula
from solver.proofs.recorder import Recorder
from solver.proofs.rewriting import Rewriter


def precompile() -> None:
    recorder = Recorder(Formula.of([[1], [-1]]), max_bytes=100)
    for text in Rewriter(2, 1, np.array([1], np.int32)).rewrite(b"a\6\0\2\4\0"):
        recorder.write(text)
    if proof := recorder.finish().proof:
        deque(proof.pieces("drat"), maxlen=0)
