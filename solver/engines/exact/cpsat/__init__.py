"""Google's CP-SAT, which joins clause learning to linear programming.

`proto` writes a model for it, `solver` runs it, and `engine` offers it by name.
"""

from solver.engines.exact.cpsat.engine import ENGINE
from solver.engines.exact.cpsat.proto import Proto
from solver.engines.exact.cpsat.solver import CpSat, dispensable, warm_up

__all__ = ["ENGINE", "CpSat", "Proto", "dispensable", "warm_up"]
