"""Every algorithm that users can name: find one, check its parameters, and have it compiled."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from solver.engines.engine import Engine
from solver.errors import InputError, excerpt, nearest, no_parameter
from solver.kernels.precompile import compile_once
from solver.limits import DEFAULT_LIMITS, Limits
from solver.portfolios import cnf
from solver.problems import QUADRATIC_KINDS, Kind
from solver.problems.parameters import Parameters


class _Engines:
    """Importing them all takes longer than a tiny formula does, and that needs only the first."""

    def __iter__(self) -> Iterator[Engine]:
        yield cnf.ENGINE
        yield from _others()


@cache
def _others() -> tuple[Engine, ...]:
    """To add an engine, add its line."""
    from solver.engines.annealing import binary, replicas
    from solver.engines.annealing.potts import engines as potts
    from solver.engines.exact import cdcl, cpsat, kissat
    from solver.engines.local import gsat, model, walk
    from solver.engines.messages import bp, sp
    from solver.portfolios import graph, models, quadratic, wcnf

    return (
        wcnf.ENGINE,
        graph.ENGINE,
        models.ENGINE,
        quadratic.ENGINE,
        binary.INN,
        binary.ANN,
        *binary.QUADRATIC_ENGINES,
        *replicas.ENGINES,
        *potts.ENGINES,
        model.ENGINE,
        gsat.ENGINE,
        walk.ENGINE,
        sp.ENGINE,
        bp.ENGINE,
        cdcl.ENGINE,
        kissat.ENGINE,
        cpsat.ENGINE,
    )


ENGINES: Iterable[Engine] = _Engines()


def find_engine(algorithm: object, kind: Kind) -> Engine:
    for engine in ENGINES:
        if engine.name == algorithm and kind in engine.kinds:
            return engine
    exists = any(engine.name == algorithm for engine in ENGINES)
    fault = f"does not fit a problem of kind {kind}" if exists else "does not exist"
    names = [engine.name for engine in ENGINES if kind in engine.kinds]
    advice = f"{'' if exists else nearest(algorithm, names)} Choose one of: {', '.join(names)}."
    raise InputError(f"The algorithm {excerpt(algorithm)} {fault}.{advice}")


def parse_parameters(
    kind: Kind,
    variables: int,
    given: Mapping[str, Any],
    limits: Limits = DEFAULT_LIMITS,
    also: Iterable[str] = (),
) -> Parameters:
    """Every value in force, from those given as text or as values. Raises InputError.

    `also` has the caller's own parameters, for the message about an unknown one.
    """
    engine = find_engine(given.get("algorithm", "auto"), kind)
    default_time_limit = Parameters.model_fields["time_limit"].default
    defaults = {"time_limit": min(default_time_limit, limits.max_time_limit)}
    try:
        parameters = engine.parameters.model_validate({**defaults, **given})
    except ValidationError as error:
        raise InputError(
            " ".join(_explain(each, engine, also) for each in error.errors()[:5])
        ) from None
    if parameters.time_limit > limits.max_time_limit:
        raise InputError(f"`time_limit` can be at most {limits.max_time_limit:g} seconds.")
    if (parameters.solutions or parameters.samples or 0) > limits.max_solutions:
        asked = "samples" if parameters.samples else "solutions"
        raise InputError(
            f"`{asked}` can be at most {limits.max_solutions}, which INNSAT_MAX_SOLUTIONS sets."
        )
    if parameters.lists_values and not engine.complete:
        able = ", ".join(each.name for each in ENGINES if kind in each.kinds and each.complete)
        asked = "forced" if parameters.forced else "solutions"
        raise InputError(
            f"{engine.name} cannot answer `{asked}`, since it cannot prove that there is no "
            f"further solution. Set `algorithm` to one of: {able}."
        )
    if parameters.fewest_changes:
        _check_fewest_changes(engine, kind)
    if parameters.proof and kind != "cnf":
        raise InputError(
            f"`proof` needs a cnf, and this problem is a {kind}: the proof formats, LRAT and "
            "DRAT, cover only plain clauses. Leave it out, or ask for `explain`."
        )
    parameters.check_fit(variables)
    return parameters


def _check_fewest_changes(engine: Engine, kind: Kind) -> None:
    """The fewest changes are found on a model, whatever kind the problem is."""
    if kind in QUADRATIC_KINDS:
        raise InputError(
            f"A {kind} has no constraints that could force a change. Leave `fewest_changes` out."
        )
    of_models = {each.name for each in ENGINES if "csp" in each.kinds and each.complete}
    able = [each.name for each in ENGINES if kind in each.kinds and each.name in of_models]
    if engine.name not in able:
        raise InputError(
            f"{engine.name} cannot prove that it has made the fewest changes. "
            f"Set `algorithm` to one of: {', '.join(able)}."
        )


def _explain(error: ErrorDetails, engine: Engine, also: Iterable[str]) -> str:
    reason = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if not error["loc"]:
        return f"{reason}."
    name = error["loc"][0]
    if error["type"] == "extra_forbidden":
        message = no_parameter(engine.name, name, [*engine.parameters.model_fields, *also])
        rivals = [each for each in ENGINES if set(each.kinds) & set(engine.kinds)]
        takers = ", ".join(each.name for each in rivals if name in each.parameters.model_fields)
        return (
            f"{message} For `{name}`, set `algorithm` to one of: {takers}." if takers else message
        )
    return f"`{name}` cannot be {excerpt(error['input'])}: {reason}."


def compile_engine(engine: Engine) -> None:
    """Compile an engine's kernels, or load them from the cache, before any clock starts."""
    compile_once(engine.precompile)
