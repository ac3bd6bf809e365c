"""From a model's nodes to its flat form, which has the same assignments and scores.

No constraint is used to simplify another, so any of them can later be left out.
"""

import numpy as np

from solver.arrays import Flags, Int64s, Records
from solver.errors import TooLarge, Unsupported
from solver.kernels.lists import Lists, starts_of
from solver.model.flat import Flat
from solver.model.rebuilding import MAX_DECOMPOSED, MAX_STEP_VALUES, lower, sole_variables
from solver.problems import HARD
from solver.problems import nodes as op
from solver.problems.nodes import NONE, ROOT, UNLIMITED, Dag

MAX_INDICATED = 32  # A wider domain has indicators only if a good share of them is used.
# A sum that is to be made: a term, with limits. One that `subtracts` turns `a + b` into `a - b`.
SUM = np.dtype([*ROOT.descr, ("min", "<i8"), ("max", "<i8"), ("subtracts", "?")])


class Forms:
    """The flat forms of a model, each made when an engine first asks for it."""

    def __init__(self, dag: Dag) -> None:
        self.dag = dag
        self.has_globals = bool((dag.nodes["operation"] >= op.ELEMENT).any())
        self._made: dict[bool, Flat] = {}

    @property
    def size(self) -> int:
        return sum(each.size for each in self._made.values())

    def flat(self, with_globals: bool, most: float = MAX_DECOMPOSED) -> Flat | None:
        """None if the decompositions would have more than `most` terms, or too large numbers."""
        if (with_globals := with_globals and self.has_globals) not in self._made:
            try:
                self._made[with_globals] = flatten(lower(self.dag, with_globals, most))
            except (TooLarge, Unsupported):
                return None
        return self._made[with_globals]


def flatten(dag: Dag) -> Flat:
    """A root with no owner and no weight is a *probe*. It gets a sum just before the objective."""
    operations, variables = dag.nodes["operation"], dag.variables
    is_used = np.zeros(len(dag.nodes), bool)
    is_used[dag.terms["node"]] = True
    hard = _hard_rows(dag)
    soft, prices, constant = _soft_rows(dag, is_used)
    watched = dag.roots[(dag.roots["owner"] == NONE) & (dag.roots["weight"] == 0)]
    probes = _unlimited(len(watched))
    probes[list(ROOT.names or ())] = watched
    is_used[hard["node"]] = is_used[probes["node"]] = is_used[prices != 0] = True

    # The columns: the variables, their indicators, and the other nodes but sums.
    counts = _indicator_counts(dag)
    firsts = variables + counts.cumsum() - counts
    indicated = np.flatnonzero(operations == op.INDICATOR)
    indicated = indicated[counts[dag.nodes["most"][indicated]] > 0]
    is_used[indicated] = False
    computed = np.flatnonzero(is_used & (operations != op.SUM) & (operations != op.VARIABLE))
    plain = variables + int(counts.sum())
    column_of = np.arange(len(dag.nodes))
    column_of[indicated] = firsts[dag.nodes["most"][indicated]] + dag.nodes["least"][indicated]
    column_of[computed] = plain + np.arange(len(computed))

    operands = _operands(dag, computed)
    arities = np.bincount(operands["owner"] + plain, minlength=plain + len(computed))
    operands["owner"] += plain
    priced, objective = np.flatnonzero(prices), _unlimited(1)
    objective["offset"], objective["owner"] = constant, NONE
    sums = np.concatenate([operands, hard, soft, probes, objective])
    nodes, coefficients, lengths = _expanded(dag, sums)
    lengths[-1] = len(priced)
    terms = Lists(column_of[np.append(nodes, priced)].astype(np.uint32), starts_of(lengths))
    coefficients = np.append(coefficients, prices[priced])
    uses = Lists.grouped(terms.items, np.arange(len(coefficients), dtype=np.uint32), len(arities))

    def by_column(of_variables: object, of_indicators: object, of_others: object) -> Int64s:
        parts = (
            (of_variables, variables),
            (of_indicators, plain - variables),
            (of_others, len(computed)),
        )
        return np.concatenate([np.broadcast_to(*part) for part in parts])  # type: ignore[call-overload]

    flat_operations = np.arange(op.OPERATIONS)
    flat_operations[[op.INDICATOR, op.EXCESS]] = op.WITHIN, op.MAXIMUM
    own, nodes_of = np.arange(variables), dag.nodes[computed]
    return Flat(
        sizes=dag.sizes,
        indicators=np.where(counts > 0, firsts, NONE).astype(np.int32),
        operations=by_column(
            op.VARIABLE, op.INDICATOR, flat_operations[operations[computed]]
        ).astype(np.uint8),
        lows=by_column(0, 0, nodes_of["low"]),
        highs=by_column(dag.sizes - 1, 1, nodes_of["high"]),
        variable_of=by_column(own, np.repeat(own, counts), NONE).astype(np.int32),
        operands=starts_of(arities),
        uses=Lists(terms.owners()[uses.items], uses.starts),
        use_coefficients=coefficients[uses.items],
        terms=terms,
        coefficients=coefficients,
        constants=sums["offset"].copy(),
        mins=sums["min"].copy(),
        maxes=sums["max"].copy(),
        owners=sums["owner"].copy(),
        weights=sums["weight"].copy(),
        dag=dag,
        computed=computed,
    )


def _unlimited(count: int) -> Records:
    sums = np.zeros(count, SUM)
    sums["min"], sums["max"] = -UNLIMITED, UNLIMITED
    return sums


def _indicator_counts(dag: Dag) -> Int64s:
    nodes = dag.nodes
    used = np.bincount(nodes["most"][nodes["operation"] == op.INDICATOR], minlength=dag.variables)
    is_wanted = (used > 0) & ((dag.sizes <= MAX_INDICATED) | (4 * used >= dag.sizes))
    successors = dag.terms[dag.places_of(np.flatnonzero(nodes["operation"] == op.CIRCUIT))[0]]
    steps = sole_variables(dag, successors[successors["coefficient"] != 0])
    is_wanted[steps[(steps != NONE) & (dag.sizes[steps] <= MAX_STEP_VALUES)]] = True
    return np.where(is_wanted & (dag.sizes > 2), dag.sizes, 0)


def _comparisons(dag: Dag, nodes: Int64s, wanted: Flags) -> Records:
    """A row for each of these comparisons, which holds when it is as wanted."""
    rows, limits = _unlimited(len(nodes)), dag.nodes[nodes]
    rows["node"], rows["coefficient"] = dag.terms["node"][limits["first"]], 1
    rows["min"] = np.where(wanted, limits["least"], -UNLIMITED)
    rows["max"] = np.where(wanted, limits["most"], limits["least"] - 1)
    is_same = ~wanted & (limits["most"] < UNLIMITED)
    rows["subtracts"], rows["min"][is_same] = is_same, 0
    return rows


def _is_row(dag: Dag, nodes: Int64s, wanted: Flags) -> Flags:
    """Of the comparisons with two limits, only `a + b == 1` has one row for its opposite."""
    limits = dag.nodes[nodes]
    is_row: Flags = limits["operation"] == op.WITHIN
    doubtful = np.flatnonzero(is_row & ~wanted & (limits["most"] < UNLIMITED))
    sums = dag.nodes[dag.terms["node"][limits["first"][doubtful]]]
    is_pair = (
        (sums["operation"] == op.SUM) & (sums["most"] == 1) & (sums["end"] - sums["first"] == 2)
    )
    is_row[doubtful] = is_pair & (sums["low"] == 0) & (sums["high"] == 2)
    return is_row


def _hard_rows(dag: Dag) -> Records:
    roots = dag.roots[dag.roots["weight"] == HARD]
    rows, nodes, signs = _unlimited(len(roots)), dag.nodes[roots["node"]], roots["coefficient"]
    rows["node"], rows["coefficient"] = roots["node"], signs != 0
    rows["min"] = np.where(signs > 0, -UNLIMITED, np.where(signs < 0, nodes["high"], 1))
    rows["max"] = np.where(signs > 0, nodes["low"], UNLIMITED)
    direct = np.flatnonzero(_is_row(dag, roots["node"], signs < 0))
    rows[direct] = _comparisons(dag, roots["node"][direct], signs[direct] < 0)
    rows["owner"], rows["weight"] = roots["owner"], HARD
    return rows


def _soft_rows(dag: Dag, is_used: Flags) -> tuple[Records, Int64s, int]:
    """A comparison that only has a price needs no column. Also returns what is left of the cost."""
    prices, constant = dag.prices()
    nodes = np.flatnonzero((prices != 0) & ~is_used)
    nodes = nodes[_is_row(dag, nodes, prices[nodes] < 0)]
    rows = _comparisons(dag, nodes, prices[nodes] < 0)
    rows["owner"], rows["weight"] = NONE, np.abs(prices[nodes])
    constant += int(np.minimum(prices[nodes], 0).sum())
    prices[nodes] = 0
    return rows, prices, constant


def _operands(dag: Dag, computed: Int64s) -> Records:
    """Their owners count in `computed`. A table's first operand has its arity as a limit."""
    places, owners = dag.places_of(computed)
    nodes = dag.nodes[computed]
    # An excess is the greatest of 0, how far its term is too low, and how far it is too high.
    is_excess = (nodes["operation"] == op.EXCESS)[owners]
    copies = 1 + is_excess * (np.abs([nodes["least"], nodes["most"]]) < UNLIMITED).sum(0)[owners]
    turns = np.arange(copies.sum()) - np.repeat(copies.cumsum() - copies, copies)
    places, owners, is_excess = (np.repeat(each, copies) for each in (places, owners, is_excess))
    sums, kinds = _unlimited(len(places)), nodes["operation"][owners]
    least, most = nodes["least"][owners], nodes["most"][owners]
    for name in op.TERM.names or ():
        sums[name] = dag.terms[name][places]
    too_low = is_excess & (turns == 1) & (least > -UNLIMITED)
    too_high = is_excess & (turns > 0) & ~too_low
    sums["coefficient"] *= np.select([too_low, too_high, is_excess], [-1, 1, 0], 1)
    sums["offset"] += too_low * least - too_high * most
    is_limited = np.isin(kinds, (op.WITHIN, op.INDICATOR, op.ALLOWED, op.FORBIDDEN))
    sums["min"] = np.where(is_limited, least, -UNLIMITED)
    sums["max"] = np.select([kinds == op.WITHIN, kinds == op.INDICATOR], [most, least], UNLIMITED)
    sums["owner"] = owners
    return sums


def _expanded(dag: Dag, sums: Records) -> tuple[Int64s, Int64s, Int64s]:
    """The nodes and coefficients of all the terms, with a sum's own in its place, and counts."""
    is_sum = (dag.nodes["operation"][sums["node"]] == op.SUM) & (sums["coefficient"] != 0)
    places, owners = dag.places_of(sums["node"][is_sum])
    lengths = (sums["coefficient"] != 0).astype(np.int64)
    lengths[is_sum] = np.bincount(owners, minlength=is_sum.sum())
    nodes, coefficients, inner = (
        np.repeat(x, lengths) for x in (sums["node"], sums["coefficient"], is_sum)
    )
    nodes[inner] = dag.terms["node"][places]
    coefficients[inner] *= dag.terms["coefficient"][places]
    coefficients[lengths.cumsum()[sums["subtracts"]] - 1] *= -1
    return nodes, coefficients, lengths
