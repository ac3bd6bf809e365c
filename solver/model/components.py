"""The parts of a model that no hard constraint joins."""

import numpy as np

from solver.arrays import Flags, Int64s, UInt8s
from solver.check.models import breaches
from solver.kernels.forest import find_root
from solver.kernels.jit import kernel, signed
from solver.problems import HARD
from solver.problems.nodes import Dag


def in_broken_parts(dag: Dag, values: Int64s, fixed: Int64s) -> Flags:
    """Marks the variables that hard constraints link to a broken one, other than through `fixed`.

    No other variable needs to change for all the hard constraints to hold.
    """
    is_hard = (dag.roots["weight"] == HARD) & (dag.roots["coefficient"] != 0)
    needed, is_fixed = np.zeros((2, len(dag.nodes)), np.uint8)
    needed[dag.roots["node"][is_hard]], is_fixed[fixed] = True, True
    parts, is_broken = np.arange(len(dag.nodes)), np.zeros(len(dag.nodes), bool)
    _join(dag, needed, is_fixed, parts)
    is_broken[parts[dag.roots["node"][is_hard & (breaches(dag, values) != 0)]]] = True
    marks: Flags = (is_broken[parts] & (is_fixed == 0))[: dag.variables]
    return marks


@kernel
def _join(dag: Dag, needed: UInt8s, is_fixed: UInt8s, parts: Int64s) -> None:
    for number in range(len(needed) - 1, len(dag.sizes) - 1, -1):
        node = dag.nodes[number]
        for at in range(node["first"], node["end"] if needed[number] else 0):
            child = signed(dag.terms[at]["node"])
            if dag.terms[at]["coefficient"] and not is_fixed[child]:
                needed[child] = True
                parts[find_root(parts, child)] = find_root(parts, number)
    for number in range(len(parts)):
        parts[number] = find_root(parts, number)
