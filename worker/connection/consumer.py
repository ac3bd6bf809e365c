"""Celery's consumer, made to wait for the store quietly and to come back as soon as it does."""

import logging
import time
from typing import Any

from celery.worker import state
from celery.worker.consumer import consumer

from worker.errors import Unavailable

RETRY_SECONDS = 0.25  # Celery's own pauses grow to half a minute, with an error logged for each.


class Consumer(consumer.Consumer):  # type: ignore[misc]
    def ensure_connected(self, connection: Any) -> Any:
        link = connection.transport_options["link"]
        while True:
            state.maybe_shutdown()
            try:
                link.call(link.redis.ping)
            except Unavailable:
                time.sleep(RETRY_SECONDS)
            else:
                return super().ensure_connected(connection)


def _is_not_about_a_lost_broker(record: logging.LogRecord) -> bool:
    """The link logs the store's loss, with its cause."""
    return consumer.CONNECTION_RETRY not in record.getMessage()


consumer.logger.addFilter(_is_not_about_a_lost_broker)
