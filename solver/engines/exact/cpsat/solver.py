"""CP-SAT, by Google's OR-Tools team, in a child process."""

import logging
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, NamedTuple, Self

import numpy as np

from solver.arrays import Float64s, Int64s, Values
from solver.engines.exact.children.channel import Message
from solver.engines.exact.children.child import Child, warm_parent
from solver.engines.exact.cpsat.proto import Proto
from solver.errors import InputError
from solver.run.run import Run
from solver.run.search import SLICE, Computing

PROGRAM, NAME = "solver.engines.exact.children.cpsat", "CP-SAT"
# Ticks. CP-SAT counts its own work, in units of about a second.
PER_CHARACTER, PER_CALL, PER_SOLUTION, PER_WORK = 100, 3e6, 50_000, 1e9
MAX_RELAXATION_WORK = 0.5
OPTIONS = {
    "num_workers": 1,
    "linearization_level": 2,  # At its default, it finds no solution to some partitioning models.
    "absolute_gap_limit": 0,  # The gap is taken in doubles, which would round large costs.
    "catch_sigint_signal": False,
}
# At its defaults, CP-SAT can spend seconds on presolving a model that it then solves at once.
BRISK: dict[str, Any] = {
    "probing_deterministic_time_limit": 0.1,
    "merge_at_most_one_work_limit": 1e7,
    "max_presolve_iterations": 2,
}
TOO_LARGE = "The model's numbers or its negated constraints are too large for CP-SAT. Use `auto`."

logger = logging.getLogger(__name__)


class Overflow(InputError):
    """CP-SAT refuses a model in which some total that it forms might pass 64 bits."""


@contextmanager
def dispensable() -> Iterator[None]:
    """Where other searches run beside CP-SAT, they go on if it refuses the model or crashes."""
    try:
        yield
    except Overflow:
        pass
    except ChildProcessError as error:
        logger.warning("The search goes on, though %s", error)


class Outcome(NamedTuple):
    status: str  # OPTIMAL, FEASIBLE, INFEASIBLE or UNKNOWN.
    solution: Int64s
    bound: int
    core: list[int]  # Of the assumptions, where there were any.
    work: float


class CpSat:
    """Its methods are searches. Unlike CaDiCaL, it learns nothing from one call to the next."""

    def __init__(self, proto: Proto) -> None:
        self.proto = proto
        self.child = Child.of(PROGRAM, NAME)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.child.close()

    def load(self) -> Computing[None]:
        proto = self.proto
        rows = chain(proto.hard_rows(), proto.soft_rows())
        yield from self.add(chain(proto.definitions(), rows, [proto.objective()]))

    def add(self, parts: Iterable[str]) -> Computing[None]:
        text = bytearray()
        for part in parts:
            text += part.encode()
            if PER_CHARACTER * len(text) > SLICE:
                yield from self._send(text)
                text = bytearray()
        yield from self._send(text)

    def solve(self, extra: str = "", run: Run | None = None, **options: Any) -> Computing[Outcome]:
        """Solve with `extra` added for this call. `run` gets solutions and bounds as they come."""
        message = yield from self._ask("solve", extra, options, report=run is not None)
        work = 0.0
        while run and "status" not in message.fields:
            if "bound" in message.fields:
                self._report_rounded_bound(run, message.fields["bound"])
                message = yield from self.child.receive()
                continue
            self.offer(run, np.frombuffer(message.payload, np.int64))
            yield PER_WORK * max(message.fields["work"] - work, 0)
            work = max(work, message.fields["work"])
            message = yield from self.child.ask("resume")
        outcome = self._outcome(message)
        if run:
            self._report(run, outcome)
        yield PER_CALL + PER_WORK * max(outcome.work - work, 0)
        return outcome

    def enumerate(self, extra: str, most: int, **options: Any) -> Computing[tuple[Values, bool]]:
        """Up to `most` solutions, one in each row, and whether they are all that there are."""
        message = yield from self._ask("enumerate", extra, options, most=most)
        outcome, count = self._outcome(message), message.fields["count"]
        yield PER_CALL + PER_WORK * outcome.work + PER_SOLUTION * count
        rows = list(map(self.proto.values_of, np.split(outcome.solution, count or 1)[:count]))
        solutions = np.array(rows, np.int64).reshape(count, self.proto.flat.variables)
        return solutions, outcome.status in ("OPTIMAL", "INFEASIBLE") and count < most

    def optimise(self, run: Run, **options: Any) -> Computing[Outcome]:
        """Solve the model, from the best solution of any engine if there is one."""
        hint = "" if run.findings.best_cost is None else self.proto.hint(run.best_values())
        return (yield from self.solve(hint, run, random_seed=run.rng.integers(2**30), **options))

    def row_prices(self) -> Computing[Float64s]:
        """The dual values of the linear relaxation of a model that is only sums, or else zeros."""
        message = yield from self.child.ask("relax", work=MAX_RELAXATION_WORK)
        yield PER_CALL + PER_CHARACTER * 10 * self.proto.flat.size
        return np.frombuffer(message.payload, np.float64)

    def offer(self, run: Run, solution: Int64s, engine: str = "cpsat") -> None:
        values = self.proto.values_of(solution)
        run.offer(engine, values, *self.proto.flat.score(values))
        run.mark(engine)

    def _ask(
        self, method: str, extra: str, options: dict[str, Any], **fields: Any
    ) -> Computing[Message]:
        keeps_all = method == "enumerate" or "keep_all_feasible_solutions_in_presolve" in options
        options = OPTIONS | options | self.proto.options(keeps_all)
        parameters = " ".join(f"{name}:{value}" for name, value in options.items())
        return self.child.ask(method, extra.encode(), parameters=parameters, **fields)

    def _outcome(self, message: Message) -> Outcome:
        fields = message.fields
        if fields["status"] == "MODEL_INVALID":
            if not re.search("overflow|int64", fields["reason"], re.IGNORECASE):
                raise RuntimeError(f"CP-SAT refused its model: {fields['reason']}")
            raise Overflow(TOO_LARGE)
        solution, bound = np.frombuffer(message.payload, np.int64), fields["bound"]
        return Outcome(
            fields["status"], solution, bound + self.proto.offset, fields["core"], fields["work"]
        )

    def _report(self, run: Run, outcome: Outcome) -> None:
        if outcome.status == "INFEASIBLE":
            run.refute("cpsat")
            run.mark("cpsat")
        elif outcome.status != "UNKNOWN":
            self.offer(run, outcome.solution)
            run.bound("cpsat", outcome.bound)

    def _report_rounded_bound(self, run: Run, bound: float) -> None:
        """A bound that comes during the search is a double, which may have been rounded up."""
        if math.isfinite(bound):
            run.bound("cpsat", math.floor(bound) - self.proto.rounding + self.proto.offset)

    def _send(self, text: bytearray) -> Computing[None]:
        yield from self.child.ask("add", bytes(text))
        yield PER_CHARACTER * len(text)


def warm_up() -> None:
    """Start CP-SAT's parent process now, so that no job waits for it."""
    warm_parent(PROGRAM, NAME)
