"""Start the store, the API and a worker, keep them running, and stop them."""

import logging
import os
import signal
import sys
import time
from contextlib import ExitStack, closing, suppress
from urllib.request import ProxyHandler, build_opener

from app.supervisor.children import Child, stop
from app.supervisor.embedded import EmbeddedStore
from app.supervisor.folder import DataFolder
from app.supervisor.listener import listen, url_of
from solver.errors import InputError
from worker.settings import Settings

POLL_SECONDS = 0.05
RESTART_SECONDS = 1  # The least time between two starts of one child.
INNSAT = (sys.executable, "-P", "-m", "innsat_command")  # -P leaves the current folder out.

log = logging.getLogger("innsat")


def supervise(settings: Settings, *, cut_journal: bool = False) -> None:
    """Run until Ctrl-C or SIGTERM. The store is started first and stopped last."""
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        _interrupt_once_on(signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        listener = stack.enter_context(listen(settings))
        environment = {**os.environ, "INNSAT_HOST": settings.host}
        if settings.workers:
            environment["INNSAT_WORKERS"] = str(settings.workers)
        children: list[Child] = []
        folder = None
        if not settings.redis_url:
            folder = stack.enter_context(closing(DataFolder(settings.data_dir)))
            store = EmbeddedStore(folder.path, settings.max_store_bytes, cut_journal=cut_journal)
            stack.callback(stop, store)
            children.append(store)
            environment["INNSAT_REDIS_URL"] = store.url
            environment["INNSAT_DATA_DIR"] = str(folder.path)
            environment["INNSAT_BLOB_URL"] = settings.blob_url or str(folder.path / "blobs")
            print(f"Keeping jobs in {folder.path}")
        print("Starting the API and the workers, and loading their kernels.", flush=True)
        descriptor = listener.fileno()
        api = Child("api", [*INNSAT, "api", f"--socket-fd={descriptor}"], environment, [descriptor])
        worker = Child("worker", [*INNSAT, "worker", "--quiet"], environment)
        stack.callback(stop, api, worker)
        _watch([*children, api, worker], folder, url_of(listener), settings)


def _watch(children: list[Child], folder: DataFolder | None, url: str, settings: Settings) -> None:
    ready = False
    while True:
        if folder:
            folder.keep_reserve()
        for child in children:
            if child.exit_code is not None:
                if not ready and child.exit_code >= 0:
                    said = child.last_words() if isinstance(child, EmbeddedStore) else ""
                    raise InputError(f"The {child.name} could not start. {said}".strip())
                log.warning("restarting the %s", child.name, extra={"exit_code": child.exit_code})
                child.kill()
            if not child.process and time.monotonic() > child.started_at + RESTART_SECONDS:
                child.start()
                if folder:
                    folder.remember(each.process.pid for each in children if each.process)
                break  # It may have died already, and the next may depend on it.
        else:
            if not ready and _is_ready(url):
                ready = True
                print(_welcome(url, settings), flush=True)
            if isinstance(children[0], EmbeddedStore):
                children[0].compaction.look()
            time.sleep(POLL_SECONDS)


def _is_ready(url: str) -> bool:
    try:
        build_opener(ProxyHandler({})).open(f"{url}/readyz", timeout=1).close()
    except OSError:
        return False
    return True


def _welcome(url: str, settings: Settings) -> str:
    key = " -H 'Authorization: Bearer YOUR_KEY'" if settings.api_keys else ""
    body = """-H 'Content-Type: application/json' -d '{"clauses": [[1, -2], [2]]}'"""
    return (
        f"innsat is ready at {url} (the API's reference is at /docs). Try:\n\n"
        f"  curl{key} {body} '{url}/v1/jobs?wait=30'\n\n"
        "Ctrl-C stops it."
    )


def _interrupt_once_on(*signals: signal.Signals) -> None:
    """A second signal must not cut the clean-up short. What nohup ignores stays ignored."""

    def interrupt(*_: object) -> None:
        for each in signals:
            signal.signal(each, signal.SIG_IGN)
        raise KeyboardInterrupt

    for each in signals:
        if each != signal.SIGHUP or signal.getsignal(each) != signal.SIG_IGN:
            signal.signal(each, interrupt)
