"""Local searches, which change one variable at a time."""
