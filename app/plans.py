"""Work out the schedules and routes that an answer to a model stands for."""

from collections.abc import Mapping

import numpy as np

from app.schemas.structure import Plan, Route, Schedule, Task
from solver.check.models import evaluate
from solver.errors import TooLarge
from solver.problems import Csp
from solver.problems import nodes as op
from solver.problems.domains import Value, index_of

MAX_TERMS = 20_000 * op.TASK


def plan_of(model: Csp, values: Mapping[str, Value]) -> Plan:
    dag, plan = model.dag, Plan(schedules=[], routes=[])
    drawn = np.isin(dag.nodes["operation"], (op.NO_OVERLAP, op.CUMULATIVE, op.CIRCUIT))
    if not drawn.any():
        return plan
    if (dag.nodes["end"] - dag.nodes["first"])[drawn].sum() > MAX_TERMS:
        raise TooLarge(f"A plan can have at most {MAX_TERMS // op.TASK:,} tasks.")
    named = zip(model.names, model.domains, strict=True)
    found = evaluate(
        dag, np.array([index_of(each, values[name]) for name, each in named], np.int64)
    )
    for node, owner in _owners(dag, np.flatnonzero(drawn).tolist()).items():
        terms, operation = dag.terms_of(node), dag.nodes["operation"][node]
        numbers = (terms["coefficient"] * found[terms["node"]] + terms["offset"]).tolist()
        constraint = "objective" if owner == op.NONE else model.label(owner)
        if operation == op.CIRCUIT:
            names = [_variable_in(model, term) for term in terms]
            plan["routes"].append(Route(constraint=constraint, names=names, next=numbers))
            continue
        capacity = numbers.pop() if operation == op.CUMULATIVE else None
        tasks = [
            Task(
                name=_variable_in(model, terms[at + op.START]),
                start=numbers[at + op.START],
                end=numbers[at + op.END],
                demand=numbers[at + op.DEMAND],
            )
            for at in range(0, len(numbers), op.TASK)
            if numbers[at + op.PRESENT]
        ]
        plan["schedules"].append(Schedule(constraint=constraint, capacity=capacity, tasks=tasks))
    return plan


def _owners(dag: op.Dag, nodes: list[int]) -> dict[int, int]:
    """For each of these nodes that some root depends on, the owner of one such root."""
    roots = dag.roots[dag.roots["coefficient"] != 0][::-1]
    reached = np.zeros(len(dag.nodes), bool)
    owners = np.zeros(len(dag.nodes), np.int64)
    layer, owners[roots["node"]] = np.unique(roots["node"]).astype(np.int64), roots["owner"]
    reached[layer] = True
    while len(layer) and not reached[nodes].all():
        places, parents = dag.places_of(layer)
        below = dag.terms[places]
        is_new = (below["coefficient"] != 0) & ~reached[below["node"]]
        owners[below["node"][is_new]] = owners[layer[parents[is_new]]]
        layer = np.unique(below["node"][is_new]).astype(np.int64)
        reached[layer] = True
    return {node: int(owners[node]) for node in nodes if reached[node]}


def _variable_in(model: Csp, term: np.void) -> str | None:
    """The first variable that a term depends on, if any."""
    dag, node = model.dag, int(term["node"])
    if not term["coefficient"]:
        return None
    while node >= dag.variables:
        terms = dag.terms_of(node)
        if not len(below := terms["node"][terms["coefficient"] != 0]):
            return None
        node = int(below[0])
    return model.names[node]
