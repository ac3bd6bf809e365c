"""The Celery app. A message carries only a job's id: the job's record is the truth.

So messages are acknowledged on receipt, and Celery never redelivers one. A lost message, like a
lost worker, is noticed by the store's sweep.
"""

import logging
import os
from collections.abc import Sequence
from functools import partial

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

from worker import transport
from worker.connection.link import Link
from worker.model import Priority

QUEUE = "innsat"
TASK = "innsat.solve"

# Celery's four priorities on Redis, first served first. Lane 0 is for a job that has had its turn.
LANES: dict[Priority, int] = {"high": 3, "normal": 6, "low": 9}

log = logging.getLogger("innsat")


class Queue:
    def __init__(self, link: Link) -> None:
        for name in [name for name in os.environ if name.startswith("CELERY_")]:
            del os.environ[name]  # Meant for another program, they would outrank what follows.
        self.celery = Celery("innsat", set_as_current=False, fixups=[])
        self.celery.conf.update(
            broker_url=f"{transport.SCHEME}://store",  # The link knows the real address.
            broker_transport_options={"link": link, "ack_emulation": False},
            broker_connection_max_retries=None,
            broker_connection_retry_on_startup=True,
            broker_channel_error_retry=True,
            accept_content=["json"],
            task_serializer="json",
            task_default_queue=QUEUE,
            task_ignore_result=True,
            task_publish_retry=False,
            worker_consumer="worker.connection.consumer:Consumer",
            worker_disable_prefetch=True,
            worker_prefetch_multiplier=1,
            worker_enable_prefetch_count_reduction=False,
            worker_enable_remote_control=False,
            worker_lost_wait=0.1,  # For a dead process's result, which nothing here needs.
            worker_proc_alive_timeout=60,  # The default of 4 s is too short on a busy machine.
        )
        # A queue on Redis is only a list, which needs no declaring.
        self._send_task = partial(self.celery.send_task, TASK, ignore_result=True, declare=[])

    def send(self, messages: Sequence[tuple[str, int]]) -> None:
        """Send each job's id down its lane. What cannot be sent is left to the sweep."""
        if not messages:
            return
        try:
            with self.celery.producer_or_acquire() as producer, producer.batch():
                producer.connection.ensure_connection(max_retries=0)
                for job_id, lane in messages:
                    self._send_task((job_id,), priority=lane, producer=producer)
        except (KombuError, RedisError, OSError) as error:
            log.warning("a task will be sent again later", extra={"error": str(error)})

    def is_empty(self) -> bool:
        """False, too, where the broker does not say."""
        try:
            with self.celery.pool.acquire(block=True) as connection:
                connection.ensure_connection(max_retries=0)
                declared = connection.default_channel.queue_declare(QUEUE)
        except (KombuError, RedisError, OSError):
            return False
        return not declared.message_count

    def close(self) -> None:
        self.celery.close()
