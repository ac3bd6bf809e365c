"""Recheck what a run has found, and say what it shows."""

from dataclasses import replace
from typing import Any

import numpy as np

from solver.arrays import Values
from solver.check import assignments as check
from solver.check import models
from solver.problems import Csp, Graph, Problem, Quadratic
from solver.problems.parameters import FormulaParameters, Parameters
from solver.problems.result import Result, Status, Stop
from solver.problems.score import Score
from solver.run.findings import Findings, Refutation, Solution
from solver.run.log import Log


def judge(
    problem: Problem,
    parameters: Parameters,
    findings: Findings,
    log: Log,
    stop: Stop | None,
    best: Solution | None = None,
) -> Result:
    """Recheck the best assignment that was found, and say what it shows."""
    bound, refutation = findings.bound, findings.refutation
    best = best or findings.best or first_guess(problem, parameters)
    score = check.score(problem, best.values)
    status = _status(problem, score, bound, refutation)
    if refutation and not findings.best:  # A guess cannot keep assumptions that contradict.
        status = "UNSATISFIABLE"
    if stop == "solved" and status == "UNKNOWN":
        raise RuntimeError(f"{best.engine} claimed a solution that the checker refused")
    if not score.unsatisfied and score.cost < bound:
        raise RuntimeError(f"an engine claimed a bound of {bound}, which a solution is below")
    if 0 < parameters.good_enough < score.cost:
        raise RuntimeError(f"{best.engine} used {score.cost} colours, which is more than allowed")

    result = Result(
        status=status,
        engine=refutation.engine if refutation else best.engine,
        proved_by=findings.proved_by if status in ("OPTIMUM", "UNSATISFIABLE") else None,
        stop=stop,
        seconds=log.seconds,
        sweeps=log.sweeps,
        seed=parameters.seed,
        warnings=tuple(log.warnings),
    )
    if status == "UNSATISFIABLE":
        return _with_proof(result, refutation) if parameters.proof else result
    figures: dict[str, Any] = {problem.answer_field: problem.answer(best.values)}
    if problem.minimised:
        figures |= _costs(problem, best.values, score.cost)
        figures["bound"] = None if parameters.good_enough else problem.objective_of(bound)
    if score.unsatisfied:
        figures.pop("objective", None)
    return replace(result, unsatisfied=score.unsatisfied, score=score, **figures)


def _with_proof(result: Result, refutation: Refutation | None) -> Result:
    if not (refutation and refutation.proof):
        raise RuntimeError(f"{result.engine} claimed that there is no solution, without a proof")
    proof, warning = refutation.proof
    return replace(result, proof=proof, warnings=result.warnings + ((warning,) if warning else ()))


def _status(problem: Problem, score: Score, bound: int, refutation: Refutation | None) -> Status:
    if score.unsatisfied:
        return "UNSATISFIABLE" if refutation else "UNKNOWN"
    # A colouring is SATISFIABLE even with the fewest colours. Its `bound` shows that it has.
    optimal = problem.minimised and not isinstance(problem, Graph) and score.cost == bound
    return "OPTIMUM" if optimal else "SATISFIABLE"


def _costs(problem: Problem, values: Values, cost: int) -> dict[str, float]:
    if isinstance(problem, Quadratic):
        return {"objective": problem.objective_of(cost)}
    if isinstance(problem, Csp):
        penalty = problem.amount_of(models.penalty(problem.dag, values))
        return {"cost": penalty, "objective": problem.objective_of(cost)}
    return {problem.cost_field or "cost": cost}


def first_guess(problem: Problem, parameters: Parameters) -> Solution:
    """What a run has to show when it is stopped before any engine has offered something."""
    values: Values = np.zeros(problem.variables, np.int32)
    if isinstance(parameters, FormulaParameters):
        values = parameters.start(problem.variables, np.random.default_rng(parameters.seed))
    return Solution(parameters.algorithm, values, Score(0))
