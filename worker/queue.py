"""The Celery app. A message only wakes a free slot, which then asks the store whose turn it is.

So messages are acknowledged on receipt, and Celery never redelivers one. A spare message does no
harm, and the store's sweep makes up for one that is lost.
"""

import logging
import os
from functools import partial

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

from worker import transport
from worker.connection.link import Link

QUEUE = "innsat"
TASK = "innsat.solve"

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
            worker_cancel_long_running_tasks_on_connection_loss=True,  # Only silences a warning.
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

    def send(self, messages: int) -> None:
        """Wake this many slots. What cannot be sent is left to the sweep."""
        if not messages:
            return
        try:
            with self.celery.producer_or_acquire() as producer, producer.batch():
                producer.connection.ensure_connection(max_retries=0)
                for _ in range(messages):
                    self._send_task(producer=producer)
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
