"""A flat model as clauses.

A variable with indicators gets a literal for each value, and any other is written in binary. So
the encoding is small for every model, but it propagates well only for clauses and small counts.
"""

from solver.reductions.clausal.encoder import Encoder, decode

__all__ = ["Encoder", "decode"]
