"""`inn` and `ann` on many-valued (Potts) neurons, for graphs and constraint problems.

`neurons` holds the chances, `graphs`, `constraints` and `sums` give the fields that move them,
`annealing` cools them, and `engines` puts these together.
"""
