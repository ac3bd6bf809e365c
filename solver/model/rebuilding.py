"""Make a model's nodes again, with other terms for its variables or without some operations.

Whatever that makes constant falls away. So this is how a model is restricted to a few variables,
and how it is lowered for an engine.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Int64s, Records, UInt8s, Values
from solver.check.models import evaluate
from solver.errors import TooLarge
from solver.kernels.jit import kernel, signed, subroutine
from solver.kernels.references import refer
from solver.model import arithmetic, logic
from solver.model import globals as constraints
from solver.model.builder import (
    Builder,
    Term,
    add_root,
    drop,
    push,
    read,
    scaled,
    top,
    write,
)
from solver.model.sums import total
from solver.problems import nodes as op
from solver.problems.formula import HARD
from solver.problems.nodes import TERM, Dag

MAX_DECOMPOSED = 20_000_000  # The terms that decompositions may add.
# How the terms of a decomposition grow with the square of the operation's own.
SQUARES = {op.ALL_DIFFERENT: 3, op.NO_OVERLAP: 0.3, op.CUMULATIVE: 1, op.CIRCUIT: 12}
MAX_STEP_VALUES = 10_000  # A circuit has a literal for each value of each of its variables.
MAX_TABLE_VALUE = 2**31 - 1  # CP-SAT 9.15 cuts a table's values to 32 bits.
TO_HOLD, TO_FAIL = 1, 2  # Whether some root is helped by a node's being high, or low.


def restrict(dag: Dag, values: Values, free: Int64s) -> Dag:
    """The model over the variables in `free`, with each of the others at its value."""
    images = np.zeros(len(dag.nodes), TERM)
    images["offset"] = evaluate(dag, values)
    images[free] = [(place, 1, 0) for place in range(len(free))]
    stale = depends_on(dag, free)
    return _rebuilt(dag, Builder.of(dag.sizes[free]), images, stale, np.zeros_like(stale))


def depends_on(dag: Dag, variables: Int64s) -> UInt8s:
    """Marks the nodes that any of these variables leads to."""
    marks = np.zeros(len(dag.nodes), np.uint8)
    marks[variables] = True
    _spread(dag, marks)
    return marks


def fix(dag: Dag, indices: dict[int, int]) -> Dag:
    """The model in which some variables have only one of their values, whose index becomes 0."""
    sizes, images, stale = dag.sizes.copy(), _unchanged(dag), np.ones(len(dag.nodes), np.uint8)
    sizes[list(indices)], images[list(indices)] = 1, [(0, 0, each) for each in indices.values()]
    return _rebuilt(dag, Builder.of(sizes, len(dag.nodes)), images, stale, np.zeros_like(stale))


def lower(dag: Dag, with_globals: bool, most: float = MAX_DECOMPOSED) -> Dag:
    """Decompose the global operations that an engine lacks. Raises TooLarge past `most` terms.

    An engine `with_globals` can make such a constraint hold, but cannot make it fail.
    """
    operations = dag.nodes["operation"]
    lacking = operations >= op.ELEMENT
    if with_globals and lacking.any():
        lacking &= (operations != op.ELEMENT) & (polarities(dag) != TO_HOLD)
        # CP-SAT 9.15 can forbid too much once its presolve has narrowed a variable of a table.
        lacking |= operations == op.FORBIDDEN
        tables = np.flatnonzero(operations == op.ALLOWED)
        places, owners = dag.places_of(tables)
        terms = dag.terms[places]
        ends = np.abs([dag.nodes[end][terms["node"]] for end in ("low", "high")]).max(0)
        is_wide = ends * np.abs(terms["coefficient"]) + np.abs(terms["offset"]) > MAX_TABLE_VALUE
        lacking[tables[owners[is_wide]]] = True
        for node in np.flatnonzero(operations == op.CIRCUIT).tolist():
            successors = dag.terms_of(node)
            variables = sole_variables(dag, successors[successors["coefficient"] != 0])
            is_odd = (variables == op.NONE) | (dag.sizes[variables] > MAX_STEP_VALUES)
            lacking[node] |= is_odd.any()
    if not lacking.any():
        return dag
    return decompose(dag, lacking, most)


def decompose(dag: Dag, lacking: Flags, most: float) -> Dag:
    operations = dag.nodes["operation"]
    lengths = (dag.nodes["end"] - dag.nodes["first"]).astype(float)
    squares = (each * lengths[lacking & (operations == key)] ** 2 for key, each in SQUARES.items())
    if 8 * lengths[lacking].sum() + sum(map(np.sum, squares)) > most:
        raise TooLarge("The model's global constraints are too large to be written out in parts.")
    builder, stale = Builder.of(dag.sizes, len(dag.nodes)), np.ones(len(dag.nodes), np.uint8)
    return _rebuilt(dag, builder, _unchanged(dag), stale, lacking.view(np.uint8))


def polarities(dag: Dag) -> UInt8s:
    found = np.zeros(len(dag.nodes), np.uint8)
    roots = dag.roots[(dag.roots["coefficient"] != 0) & (dag.roots["weight"] != 0)]
    found[roots["node"][roots["coefficient"] < 0]] |= TO_HOLD
    found[roots["node"][roots["coefficient"] > 0]] |= TO_FAIL
    _pass_down(dag, found)
    return found


def gain_by_rising(dag: Dag, roots: Flags) -> Flags:
    """The variables whose higher values may help one of these roots."""
    gains: Flags = polarities(dag._replace(roots=dag.roots[roots]))[: dag.variables] & TO_HOLD != 0
    return gains


def sole_variables(dag: Dag, terms: Records) -> NDArray[np.int64]:
    """The variable that each term is a table of, or NONE."""
    nodes = dag.nodes[terms["node"]]
    of_sums = np.where(nodes["operation"] == op.SUM, nodes["least"], op.NONE)
    return np.where(terms["node"] < dag.variables, terms["node"], of_sums)


def _unchanged(dag: Dag) -> Records:
    images = np.zeros(len(dag.nodes), TERM)
    varying = np.flatnonzero(dag.sizes > 1)
    images["node"][varying], images["coefficient"][varying] = varying, 1
    return images


def _rebuilt(dag: Dag, builder: Builder, images: Records, stale: UInt8s, lacking: UInt8s) -> Dag:
    """`images` has the new term for each variable, and for each node that is not `stale`."""
    return builder.completed(partial(_rebuild, dag, images, stale, lacking)).finish()


@kernel
def _spread(dag: Dag, stale: UInt8s) -> None:
    for number in range(len(dag.sizes), len(stale)):
        for at in range(dag.nodes[number]["first"], dag.nodes[number]["end"]):
            if stale[dag.terms[at]["node"]] and dag.terms[at]["coefficient"]:
                stale[number] = True
                break


@kernel
def _pass_down(dag: Dag, found: UInt8s) -> None:
    for number in range(len(found) - 1, -1, -1):
        node, wanted = dag.nodes[number], found[number]
        rises = node["operation"] == op.SUM or node["operation"] == op.MAXIMUM
        rises |= node["operation"] == op.WITHIN and node["most"] == op.UNLIMITED
        for at in range(node["first"], node["end"] if wanted else 0):
            child, coefficient, _ = read(dag.terms, at)
            if coefficient and (not rises or wanted == TO_HOLD | TO_FAIL):
                found[child] = TO_HOLD | TO_FAIL
            elif coefficient:
                found[child] |= wanted if coefficient > 0 else TO_HOLD + TO_FAIL - wanted


@kernel
def _rebuild(dag: Dag, images: Records, stale: UInt8s, lacking: UInt8s, builder: Builder) -> None:
    b = refer(builder)
    tally = b.tally[0]
    for number in range(max(tally["done"], len(dag.sizes)), len(stale)):
        if stale[number]:
            node = dag.nodes[number]
            for at in range(node["first"], node["end"]):
                push(b, _image(b, images, read(dag.terms, at)))
            if not tally["fault"]:
                operation, limits = signed(node["operation"]), (node["least"], node["most"])
                write(images, number, _make(b, operation, limits, lacking[number] != 0))
            if tally["fault"]:
                tally["done"] = number
                return
    tally["done"], tally["roots"] = len(stale), 0
    for root in dag.roots:
        breach = _image(b, images, (signed(root["node"]), root["coefficient"], root["offset"]))
        if root["weight"] == HARD:
            logic.require(b, logic.equals(b, breach, 0), signed(root["owner"]))
        else:
            add_root(b, breach, signed(root["owner"]), root["weight"])


@subroutine
def _image(b: Builder, images: Records, term: Term) -> Term:
    return scaled(b, read(images, term[0]), term[1], term[2])


@subroutine
def _make(b: Builder, operation: int, limits: tuple[int, int], decomposed: bool) -> Term:
    """The operation on all the terms of the stack."""
    first, second, (least, most) = read(b.stack, 0), read(b.stack, 1), limits
    if operation == op.SUM:
        return total(b, 0)
    if operation == op.INDICATOR:
        return drop(b, 0, logic.equals(b, first, least))
    if operation == op.WITHIN:
        return drop(b, 0, logic.within(b, first, least, most))
    if operation == op.EXCESS:
        return drop(b, 0, arithmetic.excess(b, first, least, most))
    if operation == op.CHOICE:
        return drop(b, 0, arithmetic.choice(b, first, second, read(b.stack, 2)))
    if operation == op.PRODUCT:
        return drop(b, 0, arithmetic.product(b, first, second))
    if operation == op.MAXIMUM:
        return arithmetic.maximum(b, 0)
    if operation == op.QUOTIENT or operation == op.REMAINDER:
        return drop(b, 0, arithmetic.divide(b, operation, first, second))
    if operation == op.ELEMENT:
        if decomposed:
            return constraints.decompose_element(b, 0)
        # The index's bounds may have become looser than the items allow.
        write(b.stack, 0, arithmetic.clamp(b, first, 0, top(b) - 2))
        return arithmetic.element(b, 0)
    if not decomposed:
        return constraints.whole_constraint(b, operation, 0, least)
    if operation == op.ALL_DIFFERENT:
        return constraints.decompose_all_different(b, 0)
    if operation == op.ALLOWED or operation == op.FORBIDDEN:
        return constraints.decompose_table(b, operation, 0, least)
    if operation == op.NO_OVERLAP:
        return constraints.decompose_no_overlap(b, 0)
    if operation == op.CUMULATIVE:
        return constraints.decompose_cumulative(b, 0)
    if operation == op.CIRCUIT:
        return constraints.decompose_circuit(b, 0)
    raise ValueError("unknown operation")
