import asyncio
import base64
import hmac
import json
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from app.background import background
from app.webhooks import check_url
from solver.errors import InputError
from tests.support.jobs import await_job, finish, new_job, submit
from tests.support.service import eventually
from worker.model import ANONYMOUS, Delivery
from worker.settings import Settings
from worker.store import Store

KEY = b"a key of thirty-two bytes or so."
SECRET = f"whsec_{base64.b64encode(KEY).decode()}"


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["content-length"]))
        self.server.requests.append((self.path, self.headers, body))
        status = self.server.statuses.pop(0) if self.server.statuses else 204
        if status:  # Otherwise the connection is dropped.
            self.send_response(status)
            self.send_header("location", "/elsewhere")
            self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.statuses = [], []
        host = f"127.0.0.1:{server.server_port}"
        server.url = f"http://{host}/hook"
        server.settings = {"webhook_hosts": host, "webhook_secret": SECRET}
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def deliver(store, job_id):
    """Do what an API process does in the background, until the delivery is over."""

    def outcome():
        delivery = store.jobs.get(ANONYMOUS, job_id).webhook
        return delivery.state != "pending" and delivery

    async def run():
        async with background(store, lambda job: job.state.encode()):
            return await asyncio.to_thread(eventually, outcome)

    return asyncio.run(run())


def test_the_ended_job_arrives_signed(start_api, receiver):
    api = start_api(**receiver.settings)
    job = api.http.post(
        "/v1/jobs", params={"webhook": receiver.url}, json={"clauses": [[1, 2, -3]]}
    ).json()
    assert job["webhook"]["state"] == "pending"
    finish(api.store, job["id"])
    eventually(lambda: await_job(api.store, job["id"]).webhook.state == "delivered")

    ((_, headers, body),) = receiver.requests
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    signature = base64.b64encode(hmac.digest(KEY, signed, "sha256")).decode()
    assert headers["webhook-signature"] == f"v1,{signature}"
    assert json.loads(body)["result"] == api.http.get(f"/v1/jobs/{job['id']}").json()["result"]


def test_a_delivery_outlives_a_restart_and_is_retried_but_never_redirected(broker, receiver):
    receiver.statuses += [500, None, 307]
    settings = Settings(redis_url=broker.url, webhook_retry_seconds=0.01, **receiver.settings)
    with closing(Store(settings)) as store:
        job_id = submit(store, new_job(webhook=receiver.url))
        store.jobs.cancel(ANONYMOUS, job_id)
        assert store.deliveries.take(1, seconds=0.2)  # By a process that then dies.
        broker.start()
        assert deliver(store, job_id) == Delivery(receiver.url, "delivered", 4)
    sent = {(path, headers["webhook-id"], body) for path, headers, body in receiver.requests}
    assert (len(receiver.requests), sent) == (4, {("/hook", job_id, b"cancelled")})


def test_a_delivery_is_given_up_with_the_reason(open_store, receiver):
    receiver.statuses += [503, 503]
    store = open_store(webhook_retry_seconds=0.01, webhook_attempts=2, **receiver.settings)
    finish(store, job_id := submit(store, new_job(webhook=receiver.url)))
    assert deliver(store, job_id) == Delivery(
        receiver.url, "failed", 2, "The receiver answered 503."
    )
    assert store.deliveries.take(1, seconds=1) == []


ALLOWING = Settings(webhook_hosts="Hooks.test, 127.0.0.1:9000, [::1]", webhook_secret=SECRET)


@pytest.mark.parametrize(
    "url",
    ["https://hooks.test/a?b", "http://HOOKS.test:81", "http://127.0.0.1:9000", "http://[::1]/"],
)
def test_a_listed_host_is_allowed_once_webhooks_are_on(url):
    check_url(url, ALLOWING)
    with pytest.raises(InputError, match="Webhooks are off"):
        check_url(url, Settings())


@pytest.mark.parametrize(
    "url",
    [
        "",
        "hooks.test",
        "ftp://hooks.test",
        "http://other.test",
        "http://hooks.test.other.test",
        "http://hooks.test@other.test",
        "http://user:secret@hooks.test",
        "http://hooks.test:99999",
        "http://hooks.test/\n",
        "http://127.0.0.1:9001",
        "http://xn--/",
    ],
)
def test_any_other_url_is_refused(url):
    with pytest.raises(InputError, match="`webhook`"):
        check_url(url, ALLOWING)
