"""A primary and its replica change places, behind one address and under Sentinel."""

import asyncio
import signal
from contextlib import ExitStack, closing, contextmanager, suppress

import pytest
import redis

from tests.support.brokers import Endpoint, needs_redis, redis_node
from tests.support.jobs import await_job, finish, submit
from tests.support.service import COLD_START_PATIENCE, PATIENCE, eventually
from worker.errors import Unavailable
from worker.model import ANONYMOUS
from worker.queue import QUEUE
from worker.settings import Settings
from worker.store import Store
from worker.store.notifications import Notifications

pytestmark = needs_redis
AT_ONCE = ("--repl-diskless-sync-delay", 0)


@pytest.fixture
def pair(tmp_path):
    with (
        redis_node(tmp_path, *AT_ONCE) as primary,
        redis_node(tmp_path, *AT_ONCE, "--replicaof", "127.0.0.1", primary.port) as replica,
    ):
        await_copy(primary)
        yield primary, replica


def await_copy(primary):
    def copied():
        primary.client.publish("probe", "")
        return primary.client.wait(1, 100)

    eventually(copied)


def demote(primary):
    """It follows a port that answers nothing, so it hears nothing more from the new primary."""
    primary.client.replicaof("127.0.0.1", primary.port)


@contextmanager
def sentinels(folder, primary, count=1, down_after=60_000):
    configuration = (
        f"requirepass hush\nsentinel monitor jobs 127.0.0.1 {primary.port} 1\n"
        f"sentinel down-after-milliseconds jobs {down_after}\n"
    )
    with ExitStack() as stack:
        nodes = []
        for _ in range(count):
            node = stack.enter_context(
                redis_node(folder, "--sentinel", configuration=configuration)
            )
            client = stack.enter_context(redis.Redis("127.0.0.1", node.port, password="hush"))
            nodes.append(node._replace(client=client))
        yield nodes


def sentinel_url(*ports, name="jobs", password="hush"):
    hosts = ",".join(f"127.0.0.1:{port}" for port in ports)
    return f"redis+sentinel://{hosts}/{name}/2?sentinel_password={password}"


def submit_patiently(store):
    def accepted():
        with suppress(Unavailable):
            return submit(store)

    return eventually(accepted)


def test_every_connection_leaves_a_demoted_primary(pair):
    primary, replica = pair

    async def fail_over(store):
        news = Notifications(store.link)
        listener = asyncio.create_task(news.listen())
        before = submit(store)
        await asyncio.to_thread(eventually, lambda: primary.client.pubsub_channels())
        await_copy(primary)  # Of the first job's message, which is sent after its record.
        replica.client.replicaof("no", "one")
        replica.client.delete(QUEUE)
        endpoint.target = replica.port
        demote(primary)

        after = submit(store)  # With no 503, since a replica refuses a script before it runs.
        assert {job.id for job in store.jobs.page(ANONYMOUS)[0]} == {before, after}
        assert replica.client.llen(QUEUE)
        await asyncio.to_thread(eventually, lambda: replica.client.pubsub_channels())
        with news.watch(before, only_end=True) as end:
            finish(store, before)
            assert await end.wait(PATIENCE)
        listener.cancel()
        await asyncio.wait([listener])

    with (
        Endpoint(primary.port) as endpoint,
        closing(Store(Settings(redis_url=endpoint.url))) as store,
    ):
        asyncio.run(fail_over(store))


def test_no_job_is_accepted_while_the_replica_is_silent_until_it_has_left(pair):
    primary, replica = pair
    with closing(Store(Settings(redis_url=f"redis://127.0.0.1:{primary.port}"))) as store:
        submit(store)
        replica.command.signal_all(signal.SIGSTOP)
        for _ in range(2):
            with pytest.raises(Unavailable, match="No replica"):
                submit(store)
        primary.client.client_kill_filter(_type="replica")
        assert store.jobs.get(ANONYMOUS, submit(store)).state == "queued"


def test_a_replica_is_named_once_and_so_is_the_return(pair, caplog):
    primary, _ = pair
    with closing(Store(Settings(redis_url=f"redis://127.0.0.1:{primary.port}"))) as store:
        job_id = submit(store)
        demote(primary)
        for _ in range(3):
            with pytest.raises(Unavailable, match="read-only replica"):
                submit(store)
            with pytest.raises(Unavailable, match="read-only replica"):
                store.jobs.get(ANONYMOUS, job_id)
        primary.client.replicaof("no", "one")
        for _ in range(3):
            submit(store)
    assert caplog.messages == ["the job store is away", "the job store is back"]


def test_a_worker_follows_the_sentinels_from_a_frozen_primary(tmp_path, pair, start_worker):
    primary, replica = pair
    with sentinels(tmp_path, primary, down_after=2000) as (sentinel,):
        url = sentinel_url(sentinel.port)
        worker = start_worker(redis_url=url)
        with closing(Store(Settings(redis_url=url))) as store:
            before = submit(store)
            worker.await_output('"job done"')
            eventually(lambda: sentinel.client.sentinel_slaves("jobs"), COLD_START_PATIENCE)
            await_copy(primary)
            primary.command.signal_all(signal.SIGSTOP)
            eventually(lambda: sentinel.client.sentinel_masters()["jobs"]["port"] == replica.port)

            assert await_job(store, submit_patiently(store)).state == "done"
            assert await_job(store, before).state == "done"
    warnings = {line["event"] for line in worker.events() if line["level"] != "info"}
    assert warnings <= {"the job store is away", "the job store is back"}
    assert "hush" not in worker.output


def test_a_planned_failover_loses_no_accepted_job(tmp_path, pair):
    """The old primary takes writes for some seconds more, and the new one never sees them."""
    primary, replica = pair
    with (
        sentinels(tmp_path, primary) as (sentinel,),
        closing(Store(Settings(redis_url=sentinel_url(sentinel.port)))) as store,
    ):
        accepted = {submit(store)}

        def begun():
            with suppress(redis.ResponseError):  # Until the sentinel has met the replica.
                return sentinel.client.execute_command("SENTINEL FAILOVER", "jobs")

        def promoted():
            accepted.add(submit_patiently(store))
            return replica.client.role()[0] == b"master"

        eventually(begun)
        eventually(promoted)
        accepted.add(submit_patiently(store))
    with closing(Store(Settings(redis_url=f"redis://127.0.0.1:{replica.port}/2"))) as store:
        assert {job.id for job in store.jobs.page(ANONYMOUS, limit=1000)[0]} >= accepted


def test_the_loss_of_sentinels_stops_nothing_and_their_faults_are_named(tmp_path):
    def fault_of(url):
        with closing(Store(Settings(redis_url=url))) as store, pytest.raises(Unavailable) as fault:
            submit(store)
        return str(fault.value)

    with redis_node(tmp_path) as primary, sentinels(tmp_path, primary, 2) as (first, second):
        assert "no primary by the name" in fault_of(sentinel_url(first.port, name="other"))
        assert "sentinel_password" in fault_of(sentinel_url(first.port, password="wrong"))
        assert "redis+sentinel://" in fault_of(f"redis://:hush@127.0.0.1:{first.port}")
        assert "not a sentinel" in fault_of(f"redis+sentinel://127.0.0.1:{primary.port}/jobs")

        url = sentinel_url(first.port, second.port)
        first.command.kill()
        with closing(Store(Settings(redis_url=url))) as store:
            submit(store)
            second.command.kill()
            submit(store)
        assert "No sentinel" in fault_of(url)
