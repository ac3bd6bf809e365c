"""Build the nodes of a model, and put them in the form that each engine takes."""
