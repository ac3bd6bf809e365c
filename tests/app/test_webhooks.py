import asyncio
import base64
import hmac
import json
import threading
import time
from contextlib import closing
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from app.auth import owner_of
from app.background import background
from app.webhooks import (
    GONE,
    check_url,
    seconds_asked_for,
    signed_headers,
    signing_keys,
    warn_of_short_secrets,
)
from solver.errors import InputError
from tests.support.api import DIMACS, accepted
from tests.support.jobs import finish, new_job, submit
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
            if status == 429:
                self.send_header("retry-after", "1")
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


def is_signed_with(key, headers, body):
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    signature = base64.b64encode(hmac.digest(key, signed, "sha256")).decode()
    return f"v1,{signature}" in headers["webhook-signature"].split(" ")


def test_the_ended_job_arrives_as_it_was_asked_for_and_signed_for_its_key(start_api, receiver):
    own = f"a:b:whsec_{base64.b64encode(b'short').decode()}"
    api = start_api(api_keys="a:b,other", webhook_secret_per_key=own, **receiver.settings)

    def delivered(api_key, route, **parameters):
        api.http.headers["authorization"] = f"Bearer {api_key}"
        parameters["webhook"] = receiver.url
        reply = accepted(api.http.post(route, params=parameters, content=DIMACS), 202)
        (job_id,) = reply.get("jobs", [reply["id"]])
        finish(api.store, job_id)
        path = f"/v1/jobs/{job_id}"
        eventually(lambda: api.http.get(path).json()["webhook"]["state"] == "delivered")
        _, headers, body = receiver.requests.pop()
        assert not receiver.requests
        return headers, body, api.http.get(path).json()["result"]

    headers, body, result = delivered("other", "/v1/jobs")
    assert is_signed_with(KEY, headers, body)
    assert json.loads(body)["result"] == result

    for route in "/v1/jobs", "/v1/batches":
        headers, body, result = delivered("a:b", route, assignment=False)
        assert is_signed_with(b"short", headers, body)
        assert result.pop("assignment")
        assert json.loads(body)["result"] == result

    (warning,) = api.command.events(level="warning")
    assert "Secret 1 of INNSAT_WEBHOOK_SECRET_PER_KEY has only 5 bytes" in warning["event"]


@pytest.mark.parametrize(
    "secrets",
    [
        {"webhook_secret": f"{SECRET},whsec_b2xk"},
        {"webhook_secret_per_key": f"ann:{SECRET},ann:whsec_b2xk", "webhook_secret": "b3RoZXI"},
    ],
)
def test_two_secrets_both_sign_while_one_replaces_the_other(secrets):
    headers = signed_headers(signing_keys(owner_of(b"ann"), Settings(**secrets)), "1", b"{}")
    signed = [is_signed_with(key, headers, b"{}") for key in (KEY, b"old", b"other")]
    assert signed == [True, True, False]


def test_a_receiver_that_asks_for_a_pause_gets_it(open_store, receiver):
    receiver.statuses += [429]
    store = open_store(webhook_retry_seconds=0.001, **receiver.settings)
    finish(store, job_id := submit(store, new_job(webhook=receiver.url)))
    assert deliver(store, job_id) == Delivery(receiver.url, "delivered", 2)
    first, second = (int(headers["webhook-timestamp"]) for _, headers, _ in receiver.requests)
    assert second > first


def test_a_pause_can_be_a_date_and_is_at_most_a_day():
    assert 3000 < seconds_asked_for(formatdate(time.time() + 3600, usegmt=True)) <= 3600
    assert list(map(seconds_asked_for, ["120", "9" * 30, "soon", ""])) == [120, 86_400, 0, 0]


def test_a_key_with_no_secret_gets_no_webhooks():
    settings = Settings(webhook_hosts="hooks.test", webhook_secret_per_key=f"ann:{SECRET}")
    assert signing_keys(owner_of(b"ann"), settings) == [KEY]
    with pytest.raises(InputError, match="INNSAT_WEBHOOK_SECRET_PER_KEY"):
        signing_keys(owner_of(b"bob"), settings)


@pytest.mark.parametrize(("size", "warnings"), [(23, 1), (24, 0)])
def test_a_short_secret_is_warned_of(caplog, size, warnings):
    warn_of_short_secrets(Settings(webhook_secret=base64.b64encode(bytes(size)).decode()))
    assert len(caplog.records) == warnings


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


def test_a_receiver_that_is_gone_is_not_tried_again(open_store, receiver):
    receiver.statuses += [500, 410]
    store = open_store(webhook_retry_seconds=0.01, **receiver.settings)
    finish(store, job_id := submit(store, new_job(webhook=receiver.url)))
    assert deliver(store, job_id) == Delivery(receiver.url, "failed", 2, GONE)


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
