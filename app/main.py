"""Put the API together."""

import asyncio
import gc
import signal
import sys
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing
from functools import partial
from importlib.metadata import metadata
from types import FrameType

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from app import errors, openapi, web
from app.auth import identify
from app.background import background
from app.intake.readers import Readers
from app.origins import RefuseForeignPages, allow_origins
from app.query import refuse_unknown
from app.routes import (
    algorithms,
    assignments,
    batch_traces,
    batches,
    events,
    health,
    improvements,
    jobs,
    metrics,
    neurons,
    problems,
    proofs,
    solutions,
    structure,
    traces,
    usage,
)
from app.schemas.encoding import to_json
from app.schemas.jobs import show_job
from app.service import Service
from solver import formats
from worker.model import Job
from worker.settings import Settings
from worker.store import Store

# A request takes the GIL a few dozen times. While a thread loads a problem, each of those waits
# this long, where Python's default is 5 ms.
SWITCH_SECONDS = 0.0005


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings()
    package = metadata("innsat")
    app = FastAPIOffline(
        title="innsat",
        version=package["Version"],
        summary=package["Summary"],
        redoc_url=None,
        lifespan=partial(_lifespan, settings),
        generate_unique_id_function=lambda route: route.name,
        swagger_ui_parameters={"validatorUrl": None},  # Or the page would call swagger.io.
    )
    for resource in (
        jobs,
        assignments,
        solutions,
        neurons,
        proofs,
        traces,
        improvements,
        events,
        problems,
        structure,
        batches,
        batch_traces,
        usage,
        algorithms,
    ):
        app.include_router(
            resource.router,
            prefix="/v1",
            dependencies=[Depends(identify), Depends(refuse_unknown)],
            responses=errors.documented(401, 403, 422, 503),
        )
    app.include_router(health.router, responses=errors.documented(403))
    app.include_router(
        metrics.router, dependencies=[Depends(identify)], responses=errors.documented(401, 403, 503)
    )
    for part in errors, openapi, web:
        part.install(app)
    if not settings.api_keys:
        app.add_middleware(RefuseForeignPages, settings)
    if settings.allowed_origins:
        allow_origins(app, settings)
    return app


@asynccontextmanager
async def _lifespan(settings: Settings, app: FastAPI) -> AsyncIterator[dict[str, Service]]:
    formats.precompile()
    sys.setswitchinterval(SWITCH_SECONDS)
    gc.freeze()  # A full collection would walk every imported object, holding the GIL.
    with closing(Readers(settings)) as readers, closing(Store(settings)) as store:
        async with background(store, _webhook_body) as news:
            with closing(Service(store, news, readers)) as service:
                _when_told_to_stop(service.stop_waiting)
                yield {"service": service}


def _webhook_body(job: Job) -> bytes:
    return to_json(show_job(job, job.webhook_assignment))


def _when_told_to_stop(callback: Callable[[], None]) -> None:
    """The server waits for open requests before it tells the app, so listen to its signals."""
    if threading.current_thread() is not threading.main_thread():
        return
    loop = asyncio.get_running_loop()

    def relay(server_handler: Callable[..., object], number: int, frame: FrameType | None) -> None:
        loop.call_soon_threadsafe(callback)
        server_handler(number, frame)

    for number in signal.SIGINT, signal.SIGTERM:
        if callable(handler := signal.getsignal(number)):
            signal.signal(number, partial(relay, handler))
