"""CaDiCaL with a proof, which is checked on another thread while CaDiCaL writes it.

So the check is all but over when the search is, and the time limit and a cancel cover both.
"""

import socket
import threading
import traceback
from collections.abc import Sequence
from concurrent.futures import Future, wait

import numpy as np

from solver.engines.exact import cdcl
from solver.engines.exact.cadical import Cadical
from solver.problems import Formula
from solver.problems.proof import Checked
from solver.proofs.recorder import Recorder, in_one_step
from solver.proofs.rewriting import Rewriter
from solver.reductions.renumbering import Renumbering, variables_in_use
from solver.run.findings import Refutation
from solver.run.run import Run
from solver.run.search import Search

PIECE_BYTES = 2**18
WAIT_SECONDS = 0.02


def prove(
    formula: Formula, run: Run, max_bytes: int, phases: Sequence[int] = (), *, extend: bool = False
) -> Search:
    """Find a model, or refute the formula with a checked proof. Raises ProofError at a bad one.

    With `extend`, it is the short try of `cdcl.refute_by_extension`, which finds no model.
    """
    if len(empty := np.flatnonzero(np.diff(formula.starts) == 0)):
        # CaDiCaL sees nothing to prove here, but checkers want the empty clause to be added.
        proof = in_one_step(formula, [empty[0]], max_bytes)
        run.findings.refute(Refutation("simplify", proof=proof))
        run.mark("simplify")
        return

    dense, inner, kept = formula, run, variables_in_use(formula)
    if kept is not None:
        renumbering = Renumbering(formula, kept)
        dense, inner = renumbering.problem, run.reduced(renumbering)
        literals = np.array(phases, np.int32)
        phases = renumbering.renumber(literals[np.isin(np.abs(literals) - 1, kept)]).tolist()
    originals = np.arange(formula.variables) if kept is None else kept
    rewriter = Rewriter(formula.clauses, formula.variables, (originals + 1).astype(np.int32))

    ours, theirs = socket.socketpair()
    checked = _follow(ours, rewriter, formula, max_bytes)
    seed = int(run.rng.integers(2**30))
    with theirs, Cadical(dense.variables, seed, extend=extend) as cadical:
        yield from cadical.write_proof(theirs.fileno())
        theirs.close()  # The stream now ends when CaDiCaL does.
        yield from cadical.add(dense)
        if extend:
            refuted = yield from cdcl.extension_refutes(cadical)
        else:
            refuted = not (yield from cdcl.find_model(cadical, inner, phases))
    if refuted:
        while not wait([checked], WAIT_SECONDS).done:
            yield 0.0
        run.findings.refute(Refutation("cdcl", proof=checked.result()))
    run.mark("cdcl")


def _follow(
    stream: socket.socket, rewriter: Rewriter, formula: Formula, max_bytes: int
) -> Future[Checked]:
    outcome: Future[Checked] = Future()

    def record() -> Checked:
        recorder = Recorder(formula, max_bytes)
        while not recorder.complete and (piece := stream.recv(PIECE_BYTES)):
            for text in rewriter.rewrite(piece):
                recorder.write(text)
        return recorder.finish()

    def work() -> None:
        with stream:
            try:
                outcome.set_result(record())
            except Exception as error:
                # Its frames would keep the file and the clauses until the next garbage collection.
                traceback.clear_frames(error.__traceback__)
                outcome.set_exception(error)

    threading.Thread(target=work, name="proof", daemon=True).start()
    return outcome
