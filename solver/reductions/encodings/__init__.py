"""Each kind of problem as clauses that keep all of its solutions, for the questions."""
