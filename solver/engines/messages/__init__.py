"""Message passing between clauses and variables, finished by a local search."""
