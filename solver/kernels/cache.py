"""Where compiled kernels are kept between runs: each in a folder named for its fingerprint."""

import fcntl
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import platformdirs
from numba.core import caching
from numba.core.compiler_lock import global_compiler_lock

from solver.collector import collecting_rarely
from solver.kernels.fingerprint import fingerprint

STALE_SECONDS = 7 * 86_400  # A folder that no process has used for this long is removed.

_may_compile = ContextVar("may_compile", default=True)


class NotCached(Exception):
    """A kernel would have to be compiled, under `loading_only`."""


@contextmanager
def loading_only() -> Iterator[None]:
    token = _may_compile.set(False)
    try:
        yield
    finally:
        _may_compile.reset(token)


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """numba's own cache, opened at a kernel's first call, when all of its helpers are defined.

    One process at a time compiles a kernel, and the others wait and load the result. That saves
    work, and numba could otherwise save two of a kernel's signatures under one file name.
    """

    def __init__(self, dispatcher: Any) -> None:
        self._function = dispatcher.py_func
        self._compile = dispatcher.compile
        self._held = ExitStack()

    @cached_property
    def _files(self) -> Any:
        return _Files(self._function) if find_root() else caching.NullCache()

    def compile(self, signature: Any) -> Any:
        """Stands in for the dispatcher's `compile`, to unlock the folder however that ends."""
        with global_compiler_lock, self._held, collecting_rarely():
            return self._compile(signature)

    def load_overload(self, signature: Any, context: Any) -> Any:
        if compiled := self._files.load_overload(signature, context):
            return compiled
        if not _may_compile.get():
            raise NotCached(self._function.__name__)
        if find_root():
            with suppress(OSError):  # Some file systems have no locks.
                self._held.enter_context(_locked(Path(self._files.cache_path)))
        return self._files.load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # A full disk only makes the next start slower.
            self._files.save_overload(signature, compiled)
        _prune_once()


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        try:
            yield
        finally:
            fcntl.flock(file, fcntl.LOCK_UN)  # A child that was forked meanwhile has it open too.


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

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would first import all that it needs to compile, which takes long."""
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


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
    for folder in root.glob("*-" + "?" * 12):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > STALE_SECONDS:
                shutil.rmtree(folder)


@cache
def _prune_once() -> None:
    if root := find_root():
        prune(root)
