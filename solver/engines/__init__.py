"""The methods. `engine` says what an engine is, and `solver.algorithms` lists them."""
