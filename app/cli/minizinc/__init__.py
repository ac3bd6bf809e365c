"""innsat as a solver for MiniZinc."""
