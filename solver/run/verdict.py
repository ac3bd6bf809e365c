"""Recheck what a run has found, and say what it shows."""

from dataclasses import replace
from typing import Any

import numpy as np

from solver.arrays import Values
from solver.check import assignments as check
from solver.problems import Problem, WeightedFormula
from solver.problems.parameters import FormulaParameters, GraphParameters, Parameters
from solver.problems.result import Result, Status, Stop
from solver.problems.score import Score
from solver.run.findings import Findings, Solution


def judge(
    problem: Problem, parameters: Parameters, findings: Findings, stop: Stop | None
) -> Result:
    """Recheck the best assignment on the findings, and say what it shows."""
    best = findings.best or Solution(
        parameters.algorithm, _first_guess(problem, parameters), Score(0)
    )
    score = check.score(problem, best.values)
    colors = parameters.colors if isinstance(parameters, GraphParameters) else None
    if colors is not None and score.cost > colors:
        raise RuntimeError(f"{best.engine} used {score.cost} colours where {colors} were allowed")

    status: Status = "UNKNOWN"
    if score.unsatisfied == 0:
        proved_best = isinstance(problem, WeightedFormula) and score.cost == findings.bound
        status = "OPTIMUM" if proved_best else "SATISFIABLE"
    elif findings.refuted_by:
        status = "UNSATISFIABLE"
    if stop == "solved" and status == "UNKNOWN":
        raise RuntimeError(f"{best.engine} claimed a solution that the checker refused")

    result = Result(
        status=status,
        engine=findings.refuted_by or best.engine,
        stop=stop,
        seconds=findings.seconds,
        sweeps=findings.sweeps,
        seed=parameters.seed,
    )
    if status == "UNSATISFIABLE":
        return result
    answer: dict[str, Any] = {problem.answer_field: problem.answer(best.values)}
    cost: dict[str, Any] = {problem.cost_field: score.cost} if problem.cost_field else {}
    return replace(result, unsatisfied=score.unsatisfied, **answer, **cost)


def _first_guess(problem: Problem, parameters: Parameters) -> Values:
    """What a run has to show when it is stopped before any engine has offered something."""
    if isinstance(parameters, FormulaParameters):
        return parameters.start(problem.variables, np.random.default_rng(parameters.seed))
    return np.zeros(problem.variables, np.int32)
