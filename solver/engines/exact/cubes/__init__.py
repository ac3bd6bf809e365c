"""Cube-and-conquer: threads and shards split one formula between them.

A cube is a few literals, and stands for the assignments that agree with them. `lookahead` splits
a cube, and `conquer` solves those that the pool in solver/run/cubes hands out.
"""
