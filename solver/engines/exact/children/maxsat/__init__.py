"""Core-guided search. It makes many short calls to a SAT solver, so it runs beside it."""
