"""Where compiled kernels are kept between runs.

numba notices a change to a kernel's own file only, and not to the helpers and constants that are
compiled into it. So each kernel has a folder that is named for everything that it reaches.
"""

import hashlib
import inspect
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, get_args

import numba
import numpy as np
import platformdirs
from numba.core import caching

STALE_SECONDS = 7 * 86_400  # A folder that no process has used for this long is removed.
PACKAGE = __name__.partition(".")[0]
CONSTANTS = (int, float, str, bytes, np.generic, np.dtype)


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """numba's own cache, opened at a kernel's first call, when all of its helpers are defined."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @cached_property
    def _files(self) -> Any:
        return _Files(self._function) if find_root() else caching.NullCache()

    def load_overload(self, signature: Any, context: Any) -> Any:
        return self._files.load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # A full disk only makes the next start slower.
            self._files.save_overload(signature, compiled)
        _prune_once()


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file
        name = f"{function.__module__}.{function.__name__}-{fingerprint(function)}"
        self._folder = Path(find_root() or "", name)
        with suppress(OSError):
            os.utime(self._folder)

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return ""


class _Files(caching.FunctionCache):  # type: ignore[misc]
    class _impl_class(caching.CompileResultCacheImpl):  # type: ignore[misc]  # noqa: N801
        _locator_classes = (_Locator,)


def fingerprint(function: Callable[..., Any]) -> str:
    """A hash of the source files and the constants that go into a kernel."""
    parts = {numba.__version__, os.environ.get("NUMBA_BOUNDSCHECK", "")}
    parts.add(_hash_of_module(f"{__package__}.jit"))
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
        yield _hash_of_module(value.__module__)
        # The annotations lead to the named tuples, whose order of fields is compiled in.
        for annotation in inspect.get_annotations(value).values():
            yield from _ingredients("", annotation, seen)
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
def _hash_of_module(name: str) -> str:
    return hashlib.sha256(Path(sys.modules[name].__file__ or "").read_bytes()).hexdigest()


@cache
def find_root() -> Path | None:
    """The first writable place for compiled kernels. With none, they compile at every start."""
    places = [os.environ.get("INNSAT_CACHE_DIR"), os.environ.get("NUMBA_CACHE_DIR")]
    with suppress(RuntimeError):  # A user may have no home.
        places.append(platformdirs.user_cache_dir("innsat"))
    for place in filter(None, places):
        root = Path(place, "kernels")
        with suppress(OSError):
            root.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=root).close()
            return root
    return None


def prune(root: Path) -> None:
    """Remove stale folders, and likewise the first release's, which stand beside the root."""
    for folder in [*root.glob("*-" + "?" * 12), *root.parent.glob("kernels-" + "?" * 12)]:
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > STALE_SECONDS:
                shutil.rmtree(folder)


@cache
def _prune_once() -> None:
    if root := find_root():
        prune(root)
