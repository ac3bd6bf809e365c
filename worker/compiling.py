"""Have the kernels ready before the first job."""

from solver.compiling import compile_for_service


def compile_aloud() -> None:
    compile_for_service()
