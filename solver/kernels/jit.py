"""How kernels are compiled, chosen in one place."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from solver.kernels.cache import KernelCache
from solver.kernels.fingerprint import hash_of_module
from solver.kernels.linking import HelperCompiler, KernelCompiler, compile_once_for_all_constants

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    # Never "nnan" or "ninf": INN's infinite terms are part of the method.
    "fastmath": {"contract", "arcp", "nsz"},
    # Without numba's runtime, a kernel cannot allocate and pays for no reference counts.
    "_nrt": False,
}

# The wrappers that unbox arguments for Python would be a third of the time to compile.
BARE = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": HelperCompiler}

KERNELS: list[Any] = []

# A cast for kernels, in which the sum of a signed and an unsigned number could become a float.
signed = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It works in arrays that its caller allocated."""
    compiled = _jit(function, no_cfunc_wrapper=True, pipeline_class=KernelCompiler)
    compiled._cache = KernelCache(compiled)
    compiled.compile = compiled._cache.compile
    KERNELS.append(compiled)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """Compile a function into the kernels that call it. Python cannot call it."""
    return cast(Function, _jit(function, forceinline=True, **BARE))


def subroutine(function: Function) -> Function:
    """Like `inline`, for a function that is too large to be copied into each of its callers."""
    compiled = _jit(function, forceinline=False, **BARE)  # Or it would follow its first caller.
    compile_once_for_all_constants(compiled)
    return cast(Function, compiled)


def view(function: Function) -> Function:
    """Like `inline`, for a function that returns a slice, which numba must paste in."""
    return cast(Function, _jit(function, inline="always"))


def _jit(function: Callable[..., Any], **options: Any) -> Any:
    # An upgrade may replace the file before the first call, while the old code is still running.
    hash_of_module(function.__module__)
    return numba.njit(**options, **OPTIONS)(function)
