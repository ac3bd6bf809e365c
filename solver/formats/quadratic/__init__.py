"""Quadratic problems as JSON (`document`) and as files of triples (`triples`)."""
