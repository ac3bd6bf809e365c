"""The Celery app. A message only wakes a free slot, which then asks the store whose turn it is.

So messages are acknowledged on receipt, and Celery never redelivers one. A spare message does no
harm, and `Store.tidy` makes up for one that is lost. The store's scripts send them, in the
same atomic step that queues a job: see store/lua/library/messages.lua.
"""

import os

from celery import Celery

from worker import transport
from worker.connection.link import Link

QUEUE = "innsat"
TASK = "innsat.solve"


def celery_app(link: Link) -> Celery:
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]  # Meant for another program, they would outrank what follows.
    celery = Celery("innsat", set_as_current=False, fixups=[])
    celery.conf.update(
        broker_url=f"{transport.SCHEME}://store",  # The link knows the real address.
        broker_transport_options={"link": link, "ack_emulation": False},
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        accept_content=["json"],
        task_default_queue=QUEUE,
        task_ignore_result=True,
        worker_cancel_long_running_tasks_on_connection_loss=True,  # Only silences a warning.
        worker_consumer="worker.connection.consumer:Consumer",
        worker_disable_prefetch=True,
        worker_prefetch_multiplier=1,
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        worker_lost_wait=0.1,  # For a dead process's result, which nothing here needs.
        worker_proc_alive_timeout=60,  # The default of 4 s is too short on a busy machine.
    )
    return celery
