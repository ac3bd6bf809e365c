"""FlatZinc, which MiniZinc compiles its models to: integers and Booleans."""
