"""`innsat serve`, and its halves `innsat api` and `innsat worker`.

Each imports only what it runs, so that every other command starts quickly.
"""

import logging
import os
import socket
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli.settings import read_settings
from solver.collector import collecting_rarely
from solver.errors import InputError
from worker import logs
from worker.environment import unknown_variables
from worker.errors import NewerFormat, Unavailable
from worker.settings import Settings

if TYPE_CHECKING:
    from worker.store import Store

SHUTDOWN_SECONDS = 1  # Open streams and waits would otherwise hold the API up for ever.
KEEP_ALIVE_SECONDS = 75  # Longer than clients and proxies keep one, so that they close first.
EVICTING = (
    "The job store's maxmemory-policy is %s, so it may drop jobs when it is full. "
    "Set it to noeviction."
)

log = logging.getLogger("innsat")


def _option(name: str) -> Any:
    field = Settings.model_fields[name]
    default = str(field.default) if isinstance(field.default, str | int) else False
    return typer.Option(help=field.description, show_default=default)


Host = Annotated[str | None, _option("host")]
Port = Annotated[int | None, _option("port")]
Workers = Annotated[int | None, _option("workers")]
DataDir = Annotated[Path | None, _option("data_dir")]
CutJournal = Annotated[
    bool,
    typer.Option(
        "--cut-journal",
        help="Start although the store's journal is damaged. Everything that was written after "
        "the damage is lost.",
    ),
]


def serve(
    host: Host = None,
    port: Port = None,
    workers: Workers = None,
    data_dir: DataDir = None,
    cut_journal: CutJournal = False,
) -> None:
    """Run the whole service: the API, workers and, unless INNSAT_REDIS_URL is set, a job store."""
    from app.supervisor.watch import supervise

    settings = _settings(host=host, port=port, workers=workers, data_dir=data_dir)
    supervise(settings, cut_journal=cut_journal)


def api(
    host: Host = None,
    port: Port = None,
    socket_fd: Annotated[int | None, typer.Option(hidden=True)] = None,
) -> None:
    """Run only the API, using the job store at INNSAT_REDIS_URL."""
    with collecting_rarely():
        settings = _settings(host=host, port=port)
        _open_store(settings).close()
        import uvicorn

        from app.main import create_app
        from app.supervisor.listener import allow_many_clients, listen, url_of

    allow_many_clients()
    with listen(settings) if socket_fd is None else socket.socket(fileno=socket_fd) as listener:
        if socket_fd is None:
            print(f"The API is starting at {url_of(listener)}", flush=True)
        config = uvicorn.Config(
            create_app(settings),
            log_config=None,
            access_log=settings.log_level == "debug",
            ws="none",
            timeout_keep_alive=KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=SHUTDOWN_SECONDS,
        )
        uvicorn.Server(config).run([listener])


def worker(
    workers: Workers = None, quiet: Annotated[bool, typer.Option(hidden=True)] = False
) -> None:
    """Run only a worker, using the job store at INNSAT_REDIS_URL."""
    with collecting_rarely():
        store = _open_store(_settings(workers=workers))
        from solver.compiling import compile_for_service
        from worker.process import Worker

        compile_for_service()
    if not quiet:
        print("The worker is starting. It logs each job that it takes.", flush=True)
    Worker(store).run()


def _settings(**flags: Any) -> Settings:
    """Read the settings. Warn of unknown names first, since a typo may be why they are refused."""
    logs.configure()
    for name, warning in unknown_variables(serving=True).items():
        log.warning(warning)
        del os.environ[name]  # Or each child process would warn of it again.
    settings = read_settings(**flags)
    logs.configure(settings.log_level)
    return settings


def _open_store(settings: Settings) -> "Store":
    """Open the store. An unreachable one is waited for, but one of a newer format is an error."""
    if not settings.redis_url:
        raise InputError("Set INNSAT_REDIS_URL, or run `innsat serve`, which has its own store.")
    from worker.store import Store
    from worker.store.blobs.folder import check_folder

    check_folder(settings.blob_url)
    store = Store(settings)
    try:
        policy = store.statistics.eviction_policy()
        if policy not in (None, "noeviction"):
            log.warning(EVICTING, policy)
    except NewerFormat as error:
        raise InputError(str(error)) from None
    except Unavailable as error:
        print(f"Waiting for the store. {error}", flush=True)
    return store
