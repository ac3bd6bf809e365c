"""`walk`: focused random walk (probSAT; Balint and Schöning, SAT 2012).

Draw a broken clause, then flip one of its variables, drawn with a weight that falls steeply
with its break: the number of clauses that the flip would break.
"""

from solver.engines.local.walk.engine import ENGINE, precompile, walk

__all__ = ["ENGINE", "precompile", "walk"]
