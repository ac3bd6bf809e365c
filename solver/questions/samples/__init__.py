"""`samples`: solutions that are spread widely (`spread`), or that independent `searches` end on.

Where solutions have costs, a `tally` counts and orders them.
"""
