"""Rules and objectives, which are written in Python's expression syntax and never run."""
