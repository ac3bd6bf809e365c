"""The program that holds Kissat. Payloads are arrays of 32-bit integers, and bytes for a model.

It calls the C interface of the Kissat in python-sat's library. python-sat's own class takes no
seed, and it holds the GIL, so that the child could not watch its parent.
"""

import ctypes
from typing import Any

import pysolvers
from llvmlite import binding as llvm

from solver.engines.exact.children.channel import Channel, Message, end_with_parent

VERDICTS = {10: True, 20: False}
# Kissat takes a literal a call, and a loop in Python would take three times as long as the calls.
# This one is LLVM's, since numba is slow to import.
ADD_ALL = """
define void @add_all(ptr %add, ptr %solver, ptr %literals, i64 %count) {
start:
  br label %test
test:
  %at = phi i64 [0, %start], [%next, %step]
  %more = icmp slt i64 %at, %count
  br i1 %more, label %step, label %end
step:
  %place = getelementptr i32, ptr %literals, i64 %at
  %literal = load i32, ptr %place
  call void %add(ptr %solver, i32 %literal)
  %next = add i64 %at, 1
  br label %test
end:
  ret void
}
"""


class Program:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._library = ctypes.CDLL(pysolvers.__file__)
        self._library.kissat_init.restype = ctypes.c_void_p
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        machine = llvm.Target.from_default_triple().create_target_machine(opt=0, jit=True)
        self._compiled = llvm.create_mcjit_compiler(llvm.parse_assembly(ADD_ALL), machine)
        signature = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 3, ctypes.c_int64)
        self._add_all = signature(self._compiled.get_function_address("add_all"))

    def solve(self, request: Message) -> tuple[dict[str, Any], bytes]:
        """The payload has the clauses, each with a 0 at its end. A child can solve only once."""
        end_with_parent(self._channel)
        library, fields = self._library, request.fields
        solver = ctypes.c_void_p(library.kissat_init())
        library.kissat_set_option(solver, b"seed", fields["seed"])
        self._add_all(library.kissat_add, solver, bytes(request.payload), len(request.payload) // 4)
        request.payload.clear()
        satisfiable = VERDICTS[library.kissat_solve(solver)]
        variables = range(1, fields["variables"] + 1 if satisfiable else 0)
        model = bytes(library.kissat_value(solver, variable) > 0 for variable in variables)
        return {"satisfiable": satisfiable}, model
