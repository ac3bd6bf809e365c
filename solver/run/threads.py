"""The thread that steps one search."""

import ctypes
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import closing

from solver.run.search import Search

INTERRUPT_SECONDS = 1


class SearchThread:
    """A daemon, so that a long last slice never delays an exit."""

    def __init__(self, search: Search, until: Callable[[], bool], halt: threading.Event) -> None:
        self.outcome: Future[None] = Future()
        self._thread = threading.Thread(
            target=self._step, args=(search, until, halt), name="search", daemon=True
        )
        self._thread.start()

    def interrupt_soon(self) -> None:
        """End a search that does not yield, as soon as it is out of compiled code.

        A worker does not wait for this: it replaces the whole process.
        """
        if not self.outcome.done():
            threading.Thread(target=self._interrupt, name="interrupt", daemon=True).start()

    def _interrupt(self) -> None:
        self._thread.join(INTERRUPT_SECONDS)
        if not self.outcome.done():
            thread_id = ctypes.c_ulong(self._thread.ident or 0)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread_id, ctypes.py_object(SystemExit))

    def _step(self, search: Search, until: Callable[[], bool], halt: threading.Event) -> None:
        try:
            with closing(search):
                for _ in search:
                    if halt.is_set() or until():
                        break
        except BaseException as error:
            self.outcome.set_exception(error)
            halt.set()
        else:
            self.outcome.set_result(None)
