"""MaxSAT searches that make many short calls to a SAT solver, and so run beside it in the child."""
