"""Figures for Prometheus. They come from the store, so every API process gives the same."""

from collections.abc import Iterator
from dataclasses import dataclass

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily as Counter
from prometheus_client.core import GaugeMetricFamily as Gauge
from prometheus_client.core import HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from app.service import CurrentService
from worker.store.statistics import Figures, Histogram

router = APIRouter(tags=["operations"])


@router.get("/metrics", response_class=PlainTextResponse)
async def get_metrics(service: CurrentService) -> Response:
    """Get Prometheus metrics on the queue, the jobs and the workers of the whole service."""
    figures = await service.call(service.store.statistics.read)
    return Response(generate_latest(_Metrics(figures)), media_type=CONTENT_TYPE_PLAIN_0_0_4)


@dataclass
class _Metrics(Collector):
    figures: Figures

    def collect(self) -> Iterator[Metric]:
        now = self.figures
        yield Gauge("innsat_queue_depth", "Jobs that wait for a worker.", now.queue_depth)
        yield Gauge(
            "innsat_oldest_queued_seconds",
            "Age of the oldest queued job.",
            now.oldest_queued_seconds,
        )
        yield _jobs(Gauge, "innsat_jobs", "Jobs in the store.", now.stored)
        yield _jobs(Counter, "innsat_jobs_ended", "Jobs that have ever ended.", now.ended)
        yield _histogram("innsat_queue_seconds", "Time spent in the queue.", now.queue_seconds)
        yield _histogram("innsat_solve_seconds", "Time spent solving.", now.solve_seconds)
        yield Gauge("innsat_workers", "Live workers.", now.workers)
        yield Gauge("innsat_worker_slots", "Jobs that the live workers can run at once.", now.slots)
        yield Counter("innsat_retries", "Attempts made again after a lost worker.", now.retries)


def _jobs(
    family: type[Gauge | Counter], name: str, meaning: str, counts: dict[tuple[str, str], int]
) -> Metric:
    metric = family(name, meaning, labels=["state", "algorithm"])
    for labels, count in sorted(counts.items()):
        metric.add_metric(labels, count)
    return metric


def _histogram(name: str, meaning: str, histogram: Histogram) -> Metric:
    buckets = [(floatToGoString(bound), count) for bound, count in histogram.buckets]  # type: ignore[no-untyped-call]
    return HistogramMetricFamily(name, meaning, buckets, histogram.sum)
