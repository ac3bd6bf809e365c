"""What can be asked beyond "is there a solution?": what if, why not, what is forced, what else.

`inquiry` takes a question through its steps. Each step asks an `oracle`, which is a complete
solver that has the problem loaded, and has the checker go over what comes back.
"""
