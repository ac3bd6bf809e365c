"""CP-SAT on a MaxSAT problem. It demands ever cheaper solutions, and stays close to the last one.

It counts weights without encoding them as clauses, which suits timetables.
"""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from solver.arrays import Int32s, UInt8s
from solver.engines.exact.children.child import Child
from solver.engines.exact.cpsat import solver
from solver.engines.exact.cpsat.text import any_of, booleans
from solver.engines.exact.feasible import report
from solver.layouts.relaxation import Relaxation
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD, Formula
from solver.run.run import Run
from solver.run.search import Search

NAME = "cpsat"
MAX_LITERALS, MAX_TOTAL_WEIGHT = 1_000_000, 2**53
# On clauses, presolving and linear programming took more time than they saved.
OPTIONS = solver.OPTIONS | {"linearization_level": 0, "cp_model_presolve": False}
# CP-SAT cannot be resumed, so it runs in ever longer rounds. These are in its units of work.
FIRST_ROUND, ROUND_GROWTH = 0.5, 2
PER_WORK = 2e9  # Ticks.
PARTS_PER_MESSAGE = 3_000


def suits(weighted: WeightedClauses) -> bool:
    total = weighted.weights[weighted.weights != HARD].sum()
    return bool(len(weighted.clauses.literals) <= MAX_LITERALS and 0 < total <= MAX_TOTAL_WEIGHT)


def search(weighted: WeightedClauses, run: Run) -> Search:
    """Some other search must have found a solution already."""
    relaxation, work = Relaxation.of(weighted), FIRST_ROUND
    offset = weighted.floor.cost + int(relaxation.weights[relaxation.goals > 0].sum())
    with solver.dispensable(), Child.of(solver.PROGRAM, solver.NAME) as child:
        parts = _model(relaxation)
        while text := "".join(islice(parts, PARTS_PER_MESSAGE)):
            yield from child.ask("add", text.encode())
            yield solver.PER_CHARACTER * len(text)
        while not run.findings.settled:
            hint = _hint(weighted, relaxation, run.best_values().astype(np.uint8))
            yield from _round(child, weighted, run, hint, offset, work)
            work *= ROUND_GROWTH


def _round(
    child: Child, weighted: WeightedClauses, run: Run, hint: str, offset: int, work: float
) -> Search:
    """`offset` is what a solution costs beyond CP-SAT's objective."""
    options = OPTIONS | {"max_deterministic_time": work, "random_seed": run.rng.integers(2**30)}
    parameters = " ".join(f"{name}:{value}" for name, value in options.items())
    message = yield from child.ask("solve", hint.encode(), parameters=parameters, report=True)
    done = 0.0
    while "status" not in message.fields:
        if "bound" in message.fields:  # It may be rounded. The exact one comes at the end.
            message = yield from child.receive()
            continue
        solution = np.frombuffer(message.payload, np.int64)
        report(weighted, run, NAME, solution[: weighted.clauses.variables].astype(np.uint8))
        yield PER_WORK * max(message.fields["work"] - done, 0)
        done = max(done, message.fields["work"])
        message = yield from child.ask("resume")
    if message.fields["status"] in ("OPTIMAL", "FEASIBLE"):
        run.bound(NAME, message.fields["bound"] + offset)
    yield solver.PER_CALL + PER_WORK * max(message.fields["work"] - done, 0)


def _model(relaxation: Relaxation) -> Iterator[str]:
    """A goal x costs its weight less weight times x, and a goal -x costs weight times x."""
    formula, goals, weights = relaxation
    prices = np.zeros(formula.variables, np.int64)
    np.add.at(prices, np.abs(goals) - 1, -np.sign(goals) * weights)
    priced = np.flatnonzero(prices)
    objective = f"objective{{vars:{priced.tolist()} coeffs:{prices[priced].tolist()}}}"
    renumbered = Formula(formula.variables, _from_zero(formula.literals), formula.starts)
    return chain([booleans(formula.variables), objective], map(any_of, renumbered))


def _from_zero(literals: Int32s) -> Int32s:
    """CP-SAT counts variables from 0, and writes the negation of v as -v - 1."""
    shifted: Int32s = literals - (literals > 0)
    return shifted


def _hint(weighted: WeightedClauses, relaxation: Relaxation, values: UInt8s) -> str:
    holds = ~weighted.broken(values)[weighted.weights != HARD]
    solution = np.append(values, holds[relaxation.goals > len(values)]).tolist()
    return f"solution_hint{{vars:{list(range(len(solution)))} values:{solution}}}"
