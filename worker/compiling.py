"""Have every kernel ready before the first job, and say so when that takes time."""

from numba.core import event

from solver.algorithms import compile_all
from solver.engines.engine import Engine


class _Announcer(event.Listener):  # type: ignore[misc]
    """Names an engine only if one of its kernels is not in the cache."""

    unannounced: Engine | None = None

    def expect(self, engine: Engine) -> None:
        self.unannounced = engine

    def on_start(self, _: object) -> None:
        if engine := self.unannounced:
            kinds = ", ".join(engine.kinds)
            print(f"Compiling {engine.name} for {kinds}. Later starts skip this.", flush=True)
        self.unannounced = None

    def on_end(self, _: object) -> None:
        pass


def compile_aloud() -> None:
    announcer = _Announcer()
    with event.install_listener("numba:compile", announcer):
        compile_all(announcer.expect)
