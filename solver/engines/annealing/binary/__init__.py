"""`inn` and `ann`: mean-field annealing (Jönsson and Söderberg), for CNF and weighted MaxSAT.

`network` wires a formula, `sweep` and `terms` are the equations, and `batch` and `tries` take them
through the schedule. A portfolio that wants a start for another search can use

    values = yield from anneal(wire(clauses), InnParameters(cooling=0.9), run)
"""

from solver.engines.annealing.binary.engines import ANN, INN, QUADRATIC_ENGINES, precompile
from solver.engines.annealing.binary.network import wire
from solver.engines.annealing.binary.parameters import InnParameters
from solver.engines.annealing.binary.tries import anneal

__all__ = ["ANN", "INN", "QUADRATIC_ENGINES", "InnParameters", "anneal", "precompile", "wire"]
