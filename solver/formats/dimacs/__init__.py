"""The DIMACS formats: CNF, WCNF and graphs."""
