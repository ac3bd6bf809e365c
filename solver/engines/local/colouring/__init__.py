"""Searches for colourings of a graph, and for its cliques."""
