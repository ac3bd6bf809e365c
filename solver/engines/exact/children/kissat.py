"""The program that holds Kissat. Payloads are arrays of 32-bit integers, and bytes for a model.

It calls the C interface of the Kissat in python-sat's library. python-sat's own class takes no
seed, and it holds the GIL, so that the child could not watch its parent.
"""

import ctypes
from collections import deque
from functools import partial
from typing import Any

import pysolvers

from solver.engines.exact.children.channel import Channel, Message, end_with_parent

VERDICTS = {10: True, 20: False}


class Program:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._library = ctypes.CDLL(pysolvers.__file__)
        self._library.kissat_init.restype = ctypes.c_void_p
        # Calls through this one keep the GIL, which makes the many short ones faster.
        self._quick = ctypes.PyDLL(pysolvers.__file__)

    def solve(self, request: Message) -> tuple[dict[str, Any], bytes]:
        """The payload has the clauses, each with a 0 at its end. A child can solve only once."""
        end_with_parent(self._channel)
        library, fields = self._library, request.fields
        solver = ctypes.c_void_p(library.kissat_init())
        library.kissat_set_option(solver, b"seed", fields["seed"])
        with memoryview(request.payload) as payload, payload.cast("i") as literals:
            deque(map(partial(self._quick.kissat_add, solver), literals), maxlen=0)
        request.payload.clear()
        satisfiable = VERDICTS[library.kissat_solve(solver)]
        variables = range(1, fields["variables"] + 1 if satisfiable else 0)
        model = bytes(self._quick.kissat_value(solver, variable) > 0 for variable in variables)
        return {"satisfiable": satisfiable}, model
