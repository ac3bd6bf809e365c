"""Other people's solvers, in child processes.

They hold the GIL or cannot be interrupted. In a process of its own, a solver stalls neither the
clock, nor the other engines, nor a worker's lease, and it can be killed at once.

`child` is this process's side. The rest runs in the children, and imports neither numpy nor numba.
"""
