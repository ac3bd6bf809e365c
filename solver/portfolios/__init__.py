"""`auto` for each kind of problem: which engines run, and for what share of the time."""
