"""Rules and objectives, which are written in Python's expression syntax and never run as Python.

`parser` turns each rule into `code`, once, however often a loop repeats it. The compiled `machine`
runs that code on the data and the variables in `memory`, and so makes the model's nodes.
"""
