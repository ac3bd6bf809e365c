"""How kernels are compiled, chosen in one place."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from solver.kernels.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    # Never "nnan" or "ninf": INN's infinite terms are part of the method.
    "fastmath": {"contract", "arcp", "nsz"},
    # Without numba's runtime, a kernel cannot allocate and pays for no reference counts.
    "_nrt": False,
}

KERNELS: list[Any] = []


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It works in arrays that its caller allocated."""
    compiled = numba.njit(**OPTIONS)(function)
    compiled._cache = KernelCache(function)
    KERNELS.append(compiled)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """Compile a function into the kernels that call it. Python cannot call it."""
    # The wrappers that unbox arguments for Python would be a third of the time to compile.
    bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(forceinline=True, **bare, **OPTIONS)(function))


def view(function: Function) -> Function:
    """Like `inline`, for a function that returns a slice, which numba allows only pasted in."""
    return cast(Function, numba.njit(inline="always", **OPTIONS)(function))
