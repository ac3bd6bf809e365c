"""Check an assignment as a user gives it, and name the first thing that is wrong with it."""

from typing import Any

import numpy as np

from solver.arrays import Values
from solver.check import models
from solver.check.assignments import broken_clauses, score
from solver.check.batches import hard_constraints
from solver.errors import excerpt
from solver.problems import HARD, Csp, Formula, Graph, Problem, Quadratic, WeightedFormula
from solver.problems.domains import index_of


class WrongAnswer(Exception):
    """An assignment is no solution. The message names its first fault."""


def check_answer(problem: Problem, given: Any) -> int | float | None:
    """Raise WrongAnswer unless this is a solution. Returns its objective, if there is one."""
    match problem:
        case Formula():
            _check_literals(problem, given, np.full(problem.clauses, HARD))
            return None
        case WeightedFormula():
            return _check_literals(problem.formula, given, problem.weights)
        case Graph():
            return _check_colours(problem, given)
        case Csp():
            return _check_values(problem, given)
        case Quadratic():
            return _check_states(problem, given)


def _check_literals(formula: Formula, literals: list[int], weights: Values) -> int:
    """A variable may be left out, as the competitions allow. It then satisfies no clause."""
    for literal in literals:
        if not 0 < abs(literal) <= formula.variables:
            known = f"variables run from 1 to {formula.variables}"
            raise WrongAnswer(f"The assignment holds {literal}, but {known}.")
    given = np.array(literals, np.int64)
    true, false = np.zeros((2, formula.variables + 1), bool)
    true[given[given > 0]] = false[-given[given < 0]] = True
    if (both := true & false).any():
        raise WrongAnswer(f"Variable {both.argmax()} is given as both true and false.")

    kept = (true | false)[np.abs(formula.literals)]
    starts = np.concatenate([[0], np.cumsum(kept)])[formula.starts].astype(np.uint32)
    broken = broken_clauses(Formula(formula.variables, formula.literals[kept], starts), true[1:])
    if len(hard := np.flatnonzero(broken & (weights == HARD))):
        clause = formula.literals[formula.starts[hard[0]] : formula.starts[hard[0] + 1]]
        shown = " ".join(map(str, clause[:20])) + " ..." * (len(clause) > 20)
        raise _broken(f"Clause {hard[0] + 1} ({shown}) has no true literal", len(hard))
    return int(weights[broken].sum())


def _check_colours(graph: Graph, colours: list[int]) -> int:
    if len(colours) != graph.variables:
        raise WrongAnswer(f"There are {len(colours)} colours for {graph.variables} vertices.")
    used = {colour: i for i, colour in enumerate(set(colours))}
    ends = np.array([used[colour] for colour in colours], np.int64)[graph.edges]
    if len(clashes := np.flatnonzero(ends[:, 0] == ends[:, 1])):
        low, high = graph.edges[clashes[0]]
        fault = f"Vertices {low + 1} and {high + 1} share an edge and the colour {colours[low]}"
        raise _broken(fault, len(clashes))
    return len(used)


def _check_values(model: Csp, given: dict[str, Any]) -> int | float | None:
    for name in given:
        if name not in model.positions:
            raise WrongAnswer(f"The problem has no variable {excerpt(name)}.")
    values = np.zeros(model.variables, np.int64)
    for variable, (name, domain) in enumerate(zip(model.names, model.domains, strict=True)):
        if name not in given:
            raise WrongAnswer(f"The variable {excerpt(name)} has no value.")
        if (index := index_of(domain, given[name])) is None:
            raise WrongAnswer(f"{excerpt(given[name])} is not in the domain of {excerpt(name)}.")
        values[variable] = index
    unsatisfied, cost = score(model, values)
    if unsatisfied:
        first = next(filter(hard_constraints(model).item, models.broken(model.dag, values)))
        raise _broken(f"Constraint {excerpt(model.label(first))} does not hold", unsatisfied)
    return model.objective_of(cost) if model.minimised else None


def _check_states(problem: Quadratic, given: dict[str, Any]) -> int | float:
    if unknown := sorted(given.keys() - set(problem.names)):
        raise WrongAnswer(f"The problem has no variable {excerpt(unknown[0])}.")
    for name in problem.names:
        if name not in given:
            raise WrongAnswer(f"The variable {excerpt(name)} has no value.")
        if given[name] not in problem.states:
            raise WrongAnswer(f"{excerpt(name)} cannot be {excerpt(given[name])}.")
    values = np.array([given[name] == 1 for name in problem.names], np.uint8)
    return problem.objective_of(score(problem, values).cost)


def _broken(first: str, count: int) -> WrongAnswer:
    return WrongAnswer(f"{first}." + f" In all, {count} are broken." * (count > 1))
