"""`sa`: simulated annealing of 16 replicas at once, for formulas and quadratic problems.

`landscape` lays a problem out, `sweep` flips variables, and `lanes` holds the replicas. `cooling`
takes a `population` of them through the schedule, and `blocks` recombines them. `sampling` keeps
them apart.
"""

from solver.engines.annealing.replicas.cooling import anneal_within, refine_within
from solver.engines.annealing.replicas.engine import ENGINES, precompile
from solver.engines.annealing.replicas.landscape import ClauseLandscape, GlassLandscape, Landscape
from solver.engines.annealing.replicas.population import NAME, Population

__all__ = [
    "ENGINES",
    "NAME",
    "ClauseLandscape",
    "GlassLandscape",
    "Landscape",
    "Population",
    "anneal_within",
    "precompile",
    "refine_within",
]
