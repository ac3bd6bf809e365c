"""Optimise a kernel and its helpers once, together.

By itself, numba links each helper with all that it calls, optimises the lot and makes machine
code of it. That work is repeated at every level of calls, and only the kernel's is ever run.
"""

from collections.abc import Iterator
from copy import copy
from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler, types


class _HelperLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """It gets no machine code, and so has no address for a function or for its environment."""

    def __init__(self, generator: Any, name: str) -> None:
        super().__init__(copy(generator), name)
        self.codegen.set_env = lambda *_: None

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def finalize(self) -> None:
        # The linker takes only what is already called, so callers must come before their callees.
        self._linking_libraries = list(_callees_first(self, set()))[::-1]
        super().finalize()

    def _optimize_final_module(self) -> None:
        """A private function loses the arguments that it ignores, such as the arrays' strides."""
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr:
                function.linkage = binding.Linkage.internal
        super()._optimize_final_module()


def _callees_first(library: Any, seen: set[Any]) -> Iterator[Any]:
    for callee in library._linking_libraries:
        if callee not in seen:
            seen.add(callee)
            if isinstance(callee, _HelperLibrary):
                yield from _callees_first(callee, seen)
            yield callee


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    library: type[Any] = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class HelperCompiler(KernelCompiler):
    library = _HelperLibrary


def compile_once_for_all_constants(dispatcher: Any) -> None:
    """numba would compile a function again for each constant that is passed to it."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: template(
        [types.unliteral(each) for each in given], named
    )
