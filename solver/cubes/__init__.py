"""Cube-and-conquer: threads and shards split one formula between them.

A cube is a few literals, and stands for the assignments that agree with them. `tree` has the rule
that hands cubes out, `pool` shares a tree, `lookahead` splits a cube and `conquer` solves them.
"""
