import asyncio

from tests.support.jobs import finish, new_job
from tests.support.service import PATIENCE
from worker.store.notifications import Notifications


def test_watchers_wake_on_their_own_news_and_after_a_broker_restart(store, broker):
    batch = store.batches.submit("ann", [new_job()])
    (job_id,) = batch.jobs

    async def watch():
        news = Notifications(store.link)
        listener = asyncio.create_task(news.listen())
        with (
            news.watch(job_id) as changes,
            news.watch(job_id, only_end=True) as end,
            news.watch(batch.id, only_end=True) as batch_end,
        ):
            everyone = changes, end, batch_end
            for _ in range(2):
                assert all([await each.wait(PATIENCE) for each in everyone])
                broker.start()
            assert all([await each.wait(PATIENCE) for each in everyone])

            store.attempts.claim_next("worker")
            assert await changes.wait(PATIENCE)
            assert not await end.wait(0.01)
            finish(store, job_id)
            assert all([await each.wait(PATIENCE) for each in everyone])
        listener.cancel()
        await asyncio.wait([listener])

    asyncio.run(watch())
