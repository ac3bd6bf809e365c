"""The oracle for problems that are encoded as clauses, which asks CaDiCaL."""
