"""Evaluate a model's nodes from scratch, with a function for each global constraint."""

import numpy as np

from solver.arrays import Int64s, Records, Values
from solver.kernels.jit import kernel, signed, subroutine
from solver.kernels.sorting import sort_by_offset
from solver.problems import HARD
from solver.problems import nodes as op
from solver.problems.nodes import TERM, Dag
from solver.problems.score import Score


def evaluate(dag: Dag, values: Values) -> Int64s:
    """The value of every node."""
    if ((values < 0) | (values >= dag.sizes)).any():
        raise IndexError("a value lies outside its domain")
    found = np.zeros(len(dag.nodes), np.int64)
    found[: dag.variables] = values
    evaluate_nodes(dag, np.arange(dag.variables, len(found)), found, np.empty(len(dag.terms), TERM))
    return found


def breaches(dag: Dag, values: Values) -> Int64s:
    """The value of every root."""
    roots = dag.roots
    amounts: Int64s = roots["coefficient"] * evaluate(dag, values)[roots["node"]] + roots["offset"]
    return amounts


def score(dag: Dag, values: Values) -> Score:
    amounts, weights = breaches(dag, values), dag.roots["weight"]
    owners = dag.roots["owner"][(weights == HARD) & (amounts != 0)]
    return Score(len(np.unique(owners)), int(amounts @ np.maximum(weights, 0)))


def broken(dag: Dag, values: Values) -> list[int]:
    """The places of the constraints, hard or soft, that do not hold."""
    owners = dag.roots["owner"][breaches(dag, values) != 0]
    places: list[int] = np.unique(owners[owners != op.NONE]).tolist()
    return places


def penalty(dag: Dag, values: Values) -> int:
    """What the broken soft constraints cost."""
    weights = np.maximum(dag.roots["weight"], 0) * (dag.roots["owner"] != op.NONE)
    return int(breaches(dag, values) @ weights)


@subroutine
def _term(dag: Dag, found: Int64s, at: int) -> int:
    term = dag.terms[at]
    return signed(term["coefficient"] * found[term["node"]] + term["offset"])


@kernel
def evaluate_nodes(dag: Dag, numbers: Int64s, found: Int64s, scratch: Records) -> None:
    """`numbers` must be in order."""
    for number in numbers:
        node = dag.nodes[number]
        operation, first, end = node["operation"], signed(node["first"]), signed(node["end"])
        value = _term(dag, found, first) if first < end else 0
        if operation == op.SUM:
            for at in range(first + 1, end):
                value += _term(dag, found, at)
        elif operation == op.INDICATOR:
            value = value == node["least"]
        elif operation == op.WITHIN:
            value = node["least"] <= value <= node["most"]
        elif operation == op.EXCESS:
            value = max(node["least"] - value, value - node["most"], 0)
        elif operation == op.CHOICE:
            value = _term(dag, found, first + (1 if value else 2))
        elif operation == op.PRODUCT:
            value *= _term(dag, found, first + 1)
        elif operation == op.MAXIMUM:
            for at in range(first + 1, end):
                value = max(value, _term(dag, found, at))
        elif operation == op.QUOTIENT:
            value //= _term(dag, found, first + 1)
        elif operation == op.REMAINDER:
            value %= _term(dag, found, first + 1)
        elif operation == op.ELEMENT and 0 <= value < end - first - 1:
            value = _term(dag, found, first + 1 + value)
        elif operation == op.ALL_DIFFERENT:
            value = _all_differ(dag, found, first, end, scratch)
        elif operation == op.ALLOWED or operation == op.FORBIDDEN:
            value = _matches(dag, found, first, end, node["least"]) == (operation == op.ALLOWED)
        elif operation == op.NO_OVERLAP:
            value = _peak(dag, found, first, end, scratch) <= 1
        elif operation == op.CUMULATIVE:
            value = _peak(dag, found, first, end - 1, scratch) <= _term(dag, found, end - 1)
        elif operation == op.CIRCUIT:
            value = _is_circuit(dag, found, first, end)
        else:
            raise ValueError("the checker does not know an operation of this model")
        found[number] = value


@subroutine
def _all_differ(dag: Dag, found: Int64s, first: int, end: int, scratch: Records) -> bool:
    for at in range(first, end):
        scratch[at - first]["offset"] = _term(dag, found, at)
    sort_by_offset(scratch, 0, end - first)
    repeats = 0
    for at in range(1, end - first):
        repeats += scratch[at]["offset"] == scratch[at - 1]["offset"]
    return repeats == 0


@subroutine
def _matches(dag: Dag, found: Int64s, first: int, end: int, arity: int) -> bool:
    for row in range(first + arity, end, arity):
        same = 0
        while same < arity and _term(dag, found, first + same) == _term(dag, found, row + same):
            same += 1
        if same == arity:
            return True
    return False


@subroutine
def _peak(dag: Dag, found: Int64s, first: int, end: int, events: Records) -> int:
    """The highest load at any time. Times are doubled, so that an end comes before a start."""
    count = 0
    for task in range(first, end, op.TASK):
        if _term(dag, found, task + op.PRESENT):
            start, demand = _term(dag, found, task + op.START), _term(dag, found, task + op.DEMAND)
            finish = start + _term(dag, found, task + op.LENGTH)
            events[count]["offset"], events[count]["coefficient"] = 2 * start + 1, demand
            events[count + 1]["offset"], events[count + 1]["coefficient"] = 2 * finish, -demand
            count += 2
    sort_by_offset(events, 0, count)
    load = peak = 0
    for at in range(count):
        load += events[at]["coefficient"]
        peak = max(peak, load)
    return peak


@subroutine
def _is_circuit(dag: Dag, found: Int64s, first: int, end: int) -> bool:
    place = 0
    for step in range(first, end):
        place = _term(dag, found, first + place)
        if not 0 <= place < end - first or (place == 0) != (step == end - 1):
            return False
    return True
