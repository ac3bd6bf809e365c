"""A model in the flat form of `solver.layouts.flat`, which has the same assignments and scores.

No constraint is used to simplify another, so any of them can later be left out.
"""

from solver.reductions.flattening.model import flatten

__all__ = ["flatten"]
