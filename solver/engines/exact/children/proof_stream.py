"""CaDiCaL's proof as a stream. python-sat's own way is to read all of it into memory."""

import ctypes
from typing import Any

import pysolvers

BUFFER_BYTES = 2**16
FULLY_BUFFERED = 0  # C's _IOFBF.


class ProofStream:
    def __init__(self, solver: Any, descriptor: int) -> None:
        """The solver must have no clause or variable yet."""
        solver.configure({"lrat": 1, "binary": 1})
        self._file = pysolvers.cadical300_tracepr(solver.cadical, descriptor)
        # python-sat buffers by lines, which in a binary proof is a system call for every 35 bytes.
        unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        address = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(self._file, None)
        self._buffer = ctypes.create_string_buffer(BUFFER_BYTES)
        ctypes.CDLL(None).setvbuf(
            ctypes.c_void_p(address), self._buffer, FULLY_BUFFERED, ctypes.c_size_t(BUFFER_BYTES)
        )

    def flush(self) -> None:
        pysolvers.flushpr(self._file)
