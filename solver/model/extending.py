"""Add constraints and variables to a model that is already built.

The new nodes are written plainly. `restrict` or `fix` then gives them the form that engines expect.
"""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Int64s, Records
from solver.model.builder import pruned
from solver.problems import HARD
from solver.problems import nodes as op
from solver.problems.nodes import NODE, NONE, ROOT, TERM, Dag
from solver.problems.question import Choices


def with_wishes(dag: Dag, wishes: Choices) -> Dag:
    """Each of these choices costs 1 unless it is made."""
    return _with_roots(_with_indicators(dag, wishes), np.full(wishes.size, NONE), 1)


def with_counts(dag: Dag, groups: Sequence[Choices], least: int, owner: int) -> Dag:
    """At least so many choices of each group must be made. Their owners count up from `owner`."""
    choices, count = Choices(*map(np.concatenate, zip(*groups, strict=True))), len(groups)
    dag = _with_indicators(dag, choices)
    dag = _with_nodes(dag, op.SUM, _last(dag, choices.size), [each.size for each in groups])
    dag = _with_nodes(dag, op.WITHIN, _last(dag, count), [1] * count, least, op.UNLIMITED)
    return _with_roots(dag, owner + np.arange(count), HARD)


def with_booleans(dag: Dag, count: int) -> Dag:
    """More variables, which come after the others."""
    first, added = dag.variables, np.zeros(count, NODE)
    added["high"] = 1
    terms, roots = _joined(dag.terms), _joined(dag.roots)
    for each in terms, roots:
        each["node"][each["node"] >= first] += count
    nodes = _joined(dag.nodes[:first], added, dag.nodes[first:])
    return Dag(np.append(dag.sizes, np.full(count, 2)), nodes, terms, roots)


def with_variables(dag: Dag, sizes: Int64s, images: Int64s, indices: Int64s) -> Dag:
    """Other variables. Each old one is its image, or an indicator of that if it has an index."""
    bare = Dag(sizes, np.zeros(len(sizes), NODE), dag.terms[:0], dag.roots[:0])
    return _on_top_of(bare, dag, images, indices)


def with_definitions(dag: Dag, variables: Int64s, roots: Int64s) -> Dag:
    """Each of these Booleans, which are sorted, says whether one of its roots breaks without it."""
    (defined, counts), images = np.unique(variables, return_counts=True), np.arange(dag.variables)
    base = dag._replace(sizes=dag.sizes.copy())
    base = _with_nodes(base, op.SUM, dag.roots["node"][roots], counts.tolist())
    for name in "coefficient", "offset":
        base.terms[name][-len(roots) :] = dag.roots[name][roots]
    count = len(defined)
    base = _with_nodes(base, op.WITHIN, _last(base, count), [1] * count, 1, op.UNLIMITED)
    base.sizes[defined], images[defined] = 1, _last(base, count)
    return _on_top_of(base, dag, images, np.full(dag.variables, NONE))


def with_resources(dag: Dag, resources: Sequence[Int64s], origins: Int64s, owner: int) -> Dag:
    """The tasks of each resource must not overlap. A task is a row of a variable and a length."""
    (starts, lengths), counts = np.concatenate(resources).T, [op.TASK * len(x) for x in resources]
    dag = _with_nodes(dag, op.NO_OVERLAP, np.zeros(sum(counts), np.int64), counts)
    tasks, times = dag.terms[-sum(counts) :].reshape(-1, op.TASK), [op.START, op.END]
    tasks["coefficient"], tasks["offset"], dag.nodes["high"][-len(counts) :] = 0, 1, 1
    tasks["node"][:, times], tasks["coefficient"][:, times] = starts[:, None], 1
    tasks["offset"][:, op.START], tasks["offset"][:, op.LENGTH] = origins[starts], lengths
    tasks["offset"][:, op.END] = origins[starts] + lengths
    return pruned(_with_roots(dag, np.full(len(counts), owner), HARD))


def _on_top_of(base: Dag, dag: Dag, images: Int64s, indices: Int64s) -> Dag:
    """The nodes and the roots of `dag`, whose variables are made of the nodes of `base`."""
    base = _with_nodes(base, op.SUM, images, [1] * len(images), indices)
    base.nodes["operation"][-len(images) :][indices != NONE] = op.INDICATOR
    nodes, terms, roots = _joined(dag.nodes[len(images) :]), _joined(dag.terms), _joined(dag.roots)
    for each in terms, roots:
        each["node"] += len(base.nodes) - len(images)
    for end in "first", "end":
        nodes[end] += len(base.terms)
    return Dag(base.sizes, _joined(base.nodes, nodes), _joined(base.terms, terms), roots)


def _last(dag: Dag, count: int) -> Int64s:
    return np.arange(len(dag.nodes) - count, len(dag.nodes))


def _with_indicators(dag: Dag, choices: Choices) -> Dag:
    variables, indices = choices
    return _with_nodes(dag, op.INDICATOR, variables, [1] * choices.size, indices, variables)


def _with_nodes(
    dag: Dag,
    operation: int,
    children: Int64s,
    lengths: list[int],
    least: Int64s | int = 0,
    most: Int64s | int = 0,
) -> Dag:
    nodes, terms = np.zeros(len(lengths), NODE), np.zeros(len(children), TERM)
    ends = np.cumsum([len(dag.terms), *lengths])
    nodes["operation"], nodes["first"], nodes["end"] = operation, ends[:-1], ends[1:]
    nodes["least"], nodes["most"] = least, most
    terms["node"], terms["coefficient"] = children, 1
    return dag._replace(nodes=_joined(dag.nodes, nodes), terms=_joined(dag.terms, terms))


def _with_roots(dag: Dag, owners: Int64s, weight: int) -> Dag:
    """The last nodes are to hold, one for each owner."""
    roots = np.zeros(len(owners), ROOT)
    roots["node"], roots["coefficient"], roots["offset"] = _last(dag, len(owners)), -1, 1
    roots["owner"], roots["weight"] = owners, weight
    return dag._replace(roots=_joined(dag.roots, roots))


def _joined(*parts: Records) -> Records:
    """NumPy copies records field by field, which is ten times as slow."""
    return np.concatenate([each.view(np.uint8) for each in parts]).view(parts[0].dtype)
