"""A name for everything that is compiled into a kernel.

numba notices a change to a kernel's own file only, and not to the helpers, constants and named
tuples that it reaches in other files.
"""

import hashlib
import inspect
import os
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, get_args

import numba
import numpy as np

PACKAGE = __name__.partition(".")[0]
CONSTANTS = (int, float, str, bytes, np.generic, np.dtype)


def fingerprint(function: Callable[..., Any]) -> str:
    """A hash of the source files and the constants that go into a kernel."""
    parts = {numba.__version__, os.environ.get("NUMBA_BOUNDSCHECK", "")}
    parts.update(hash_of_module(f"{__package__}.{name}") for name in ("jit", "linking"))
    parts.update(_ingredients("", function, set()))
    return hashlib.sha256("\n".join(sorted(parts)).encode()).hexdigest()[:12]


def _ingredients(name: str, value: Any, seen: set[int]) -> Iterator[str]:
    value = inspect.unwrap(value) if callable(value) else value
    if isinstance(value, CONSTANTS):
        yield f"{name} = {value!r}"
    elif isinstance(value, np.ndarray):
        yield f"{name} = {value.dtype} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, tuple) or get_args(value):
        for i, each in enumerate(value if isinstance(value, tuple) else get_args(value)):
            yield from _ingredients(f"{name}[{i}]", each, seen)
    elif isinstance(value, FunctionType | type) and _is_ours(value) and id(value) not in seen:
        seen.add(id(value))
        yield hash_of_module(value.__module__)
        # The annotations lead to the named tuples, whose order of fields is compiled in.
        for annotation in inspect.get_annotations(value).values():
            yield from _ingredients("", annotation, seen)
        for base in getattr(value, "__bases__", ()):
            yield from _ingredients("", base, seen)
        if isinstance(value, FunctionType):
            for used, each in _globals_of(value):
                yield from _ingredients(f"{value.__module__}.{used}", each, seen)


def _globals_of(function: FunctionType) -> Iterator[tuple[str, Any]]:
    names = sorted(set(_names_in(function.__code__)))
    for name in names:
        value = function.__globals__.get(name)
        if isinstance(value, ModuleType) and _is_ours(value):
            yield from ((f"{name}.{each}", vars(value).get(each)) for each in names)
        else:
            yield name, value


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _is_ours(value: FunctionType | type | ModuleType) -> bool:
    """Kernels outside the package, in tests and benchmarks, count where they have a file."""
    module = value if isinstance(value, ModuleType) else sys.modules.get(value.__module__)
    file = getattr(module, "__file__", None)
    if not (module and file):
        return False
    top = module.__name__.partition(".")[0]
    return top == PACKAGE or not (top in sys.stdlib_module_names or "site-packages" in file)


@cache
def hash_of_module(name: str) -> str:
    """The hash of a module's file as it was at the first call."""
    file = getattr(sys.modules.get(name), "__file__", None)
    return hashlib.sha256(Path(file).read_bytes()).hexdigest() if file else ""
