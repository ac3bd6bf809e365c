"""`sa`: simulated annealing of 16 replicas at once, for CNF and weighted MaxSAT.

`landscape` lays a problem out, `sweep` flips variables, `population` holds the replicas, and
`cooling` takes them through the schedule.
"""

from solver.engines.annealing.replicas.cooling import Cooling, anneal_within, refine_within
from solver.engines.annealing.replicas.engine import ENGINE, precompile
from solver.engines.annealing.replicas.landscape import Landscape
from solver.engines.annealing.replicas.population import NAME, Population

__all__ = [
    "ENGINE",
    "NAME",
    "Cooling",
    "Landscape",
    "Population",
    "anneal_within",
    "precompile",
    "refine_within",
]
