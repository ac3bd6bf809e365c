"""Solve a problem: choose the engine, drive it, and check what it found.

What only some jobs need is imported by those jobs, so that a plain `innsat solve` starts quickly.
"""

import threading
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.algorithms import compile_engine, find_engine, parse_parameters
from solver.engines.engine import Engine
from solver.kernels.precompile import compile_once
from solver.limits import DEFAULT_LIMITS, Limits
from solver.problems import Formula, Kind, Problem
from solver.problems.parameters import Parameters
from solver.problems.result import Result
from solver.proofs.premises import with_units
from solver.questions.loaded import Loaded
from solver.questions.solutions import STREAM, has_tally, split_rows
from solver.questions.vocabulary import vocabulary_of
from solver.run.cubes.pool import MemoryPool, Pool, Team
from solver.run.doubt import settle
from solver.run.driver import UNTIMED, Driver, Progress, Timing


def run(
    problem: Problem | Loaded,
    parameters: Parameters,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
    earlier: Iterable[NDArray[Any]] = (),
    limits: Limits = DEFAULT_LIMITS,
    shard: int = 0,
    pool: Pool | None = None,
    timing: Timing = UNTIMED,
    parent: Loaded | None = None,
    lazily: bool = False,
) -> Result:
    """Search until all is answered, the engine or the time runs out, or `cancel` is set.

    `on_progress` is called on the calling thread, ten times a second and once at the end.
    `earlier` has the rows of the stream "solutions" from a run that this one resumes.
    `pool` is shared with the job's other shards, if it has any.
    `parent` is the problem that this one was made from, for a job that `wants_parent`.
    `lazily` loads the engine's kernels as they are needed, while the clock runs.
    """
    loaded = problem if isinstance(problem, Loaded) else Loaded(problem)
    engine, splits = prepare(loaded.problem.kind, parameters, shared=bool(pool), lazily=lazily)
    team = Team(shard, pool or MemoryPool()) if splits else Team(shard)
    if parameters.asks_question or parameters.proof or parent:
        from solver.questions.inquiry import Inquiry

        inquiry = Inquiry(
            engine, loaded, parameters, on_progress, cancel, earlier, limits, team, timing, parent
        )
        return inquiry.answer()
    search = partial(engine.search, loaded.problem, parameters)
    driver = Driver(loaded.problem, parameters, on_progress, cancel, team=team, timing=timing)
    doubt = engine.doubt and partial(engine.doubt, loaded.problem, parameters)
    return driver.conclude(settle(driver, search, doubt))


def prepare(
    kind: Kind, parameters: Parameters, *, shared: bool, lazily: bool = False
) -> tuple[Engine, bool]:
    """Compile what a run needs. Returns its engine, and whether it splits the search into cubes."""
    # For the fewest changes, every kind is put as a model.
    engine = find_engine(parameters.algorithm, "csp" if parameters.fewest_changes else kind)
    if not lazily:
        compile_engine(engine)
    # The cubes' refutations would not make up one proof.
    splits = kind == "cnf" and engine.complete and not parameters.proof
    if splits := splits and (shared or parameters.threads > 1):
        from solver.engines.exact.cubes import lookahead

        compile_once(lookahead.precompile)
    if parameters.asks_question or parameters.proof:
        _prepare_inquiry(kind, parameters)
    return engine, splits


def _prepare_inquiry(kind: Kind, parameters: Parameters) -> None:
    from solver.check import rotations
    from solver.engines.exact import scatter
    from solver.engines.local import repair
    from solver.proofs import compiling as proofs
    from solver.questions import fewest, starts

    if parameters.fewest_changes:
        compile_once(fewest.precompile)
    if kind == "graph" and parameters.initial is not None:
        compile_once(starts.precompile)
        compile_engine(find_engine(parameters.algorithm, kind))
    if parameters.asks_oracle or (kind == "cnf" and parameters.initial is not None):
        compile_once(repair.precompile)
    if kind == "csp" and parameters.explain:
        compile_once(rotations.precompile)
    if parameters.samples:
        compile_once(scatter.precompile)
    if parameters.proof:
        compile_once(proofs.precompile)


def resumes(problem: Problem, parameters: Parameters) -> bool:
    """Whether a second attempt at a job goes on with the list of solutions that the first began."""
    return parameters.lists_solutions and not has_tally(problem, parameters)


def premises(formula: Formula, assume: object) -> Formula:
    """What a proof is about, where `assume` is as a user wrote it. Raises InputError."""
    parameters = parse_parameters("cnf", formula.variables, {"assume": assume})
    return with_units(formula, vocabulary_of(formula).read(parameters).assumed)


def list_solutions(
    problem: Problem, parameters: Parameters, result: Result, names: bool = False
) -> dict[str, Any]:
    """A run's `solutions` in the user's terms, with any `costs` and `occurrences`."""
    if STREAM not in result.streams:
        return {"solutions": []}
    rows, tallies = split_rows(result.streams[STREAM])
    vocabulary = vocabulary_of(problem)
    over = vocabulary.over(parameters.over)
    spelt = vocabulary.spell(vocabulary.unpack(rows, over), over, names)
    return {"solutions": _as_lists(spelt) if isinstance(spelt, np.ndarray) else spelt, **tallies}


def _as_lists(numbers: NDArray[Any]) -> Any:
    """Rows share their integers, which saves time and most of the memory."""
    low, high = int(numbers.min(initial=0)), int(numbers.max(initial=0))
    if high - low >= numbers.size:
        return numbers.tolist()
    return np.arange(low, high + 1).astype(object).take(numbers - low).tolist()
