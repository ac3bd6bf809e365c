from contextlib import suppress
from uuid import uuid4

import httpx
import pytest

from tests.support.api import events, hopeless, pages, queue, refused, solve
from tests.support.jobs import result_of, rows_of
from tests.support.service import eventually
from worker.store.traces import chunk_rows


def rows_in(heard):
    return [row for event in heard if event.event == "trace" for row in event.data["rows"]]


def states_in(heard):
    return [(event.event, event.data["state"]) for event in heard if event.event != "trace"]


def claim(api, job_id):
    """Returns the job's holder. Other tests' jobs may be ahead in the queue."""
    while (claimed := api.store.attempts.claim_next(uuid4().hex)).job.id != job_id:
        pass
    return claimed.holder


def test_states_are_heard_as_they_change(keyed, user):
    job = queue(user)
    with user.stream("GET", f"/v1/jobs/{job['id']}/events") as reply:
        stream = events(reply)
        heard = [next(stream)]
        claim(keyed, job["id"])
        heard.append(next(stream))
        user.delete(f"/v1/jobs/{job['id']}")
        heard += stream
    assert states_in(heard) == [("state", "queued"), ("state", "running")]


def test_the_stream_ends_with_the_result(keyed, user):
    job = queue(user)
    with user.stream("GET", f"/v1/jobs/{job['id']}/events") as reply:
        stream = events(reply)
        next(stream)
        holder, result = claim(keyed, job["id"]), result_of("solved", 0)
        keyed.store.attempts.report(job["id"], holder, result=result, outcome="finished")
        heard = list(stream)
    assert states_in(heard)[-2:] == [("state", "done"), ("end", "done")]
    assert heard[-1].data["result"]["status"] == "SATISFIABLE"


def test_a_stream_resumes_after_any_event(http):
    job = solve(http, hopeless(), algorithm="gsat", flips_per_variable=2500)
    url = f"/v1/jobs/{job['id']}"
    whole = list(events(http.get(f"{url}/events")))
    assert rows_in(whole) == pages(http, f"{url}/trace", "rows")
    for count, event in enumerate(whole[:-1], 1):
        rest = http.get(f"{url}/events", headers={"Last-Event-ID": event.id})
        assert list(events(rest)) == whole[count:]
    assert http.get(f"{url}/events", headers={"Last-Event-ID": whole[-1].id}).status_code == 204


def test_a_reader_that_stalls_holds_up_no_job_and_has_no_events_queued(keyed, user):
    job_id, rows = queue(user)["id"], 100_000  # Some 20 MB of events: more than sockets hold.
    with user.stream("GET", f"/v1/jobs/{job_id}/events") as reply:
        stream = events(reply)
        next(stream)
        holder = claim(keyed, job_id)
        keyed.store.attempts.report(job_id, holder, chunks=chunk_rows(rows_of(0, rows), 0))
        keyed.store.attempts.report(job_id, holder, result=result_of(), outcome="finished")
        assert len(pages(user, f"/v1/jobs/{job_id}/trace", "rows", limit=10_000)) == rows
        user.delete(f"/v1/jobs/{job_id}")
        heard = [row["sweep"] for row in rows_in(stream)]
    assert 0 < len(heard) < rows  # The rest was never taken from the store.
    assert heard == list(range(1, len(heard) + 1))


def test_the_rows_can_be_left_out(http):
    reply = http.get(f"/v1/jobs/{solve(http)['id']}/events?trace=false")
    assert [event.event for event in events(reply)] == ["state", "end"]


@pytest.mark.parametrize("event_id", ["7", "-1-done1", f"{10**20}-done1"])
def test_an_id_that_was_never_sent_is_refused(http, event_id):
    reply = http.get(f"/v1/jobs/{solve(http)['id']}/events", headers={"Last-Event-ID": event_id})
    assert "Last-Event-ID" in refused(reply, 422)


def test_a_stream_resumes_across_a_restart_of_the_api(service):
    job = queue(service.http, hopeless(), algorithm="gsat", flips_per_variable=10**6)
    url, heard = f"/v1/jobs/{job['id']}", []

    def listen(after_first_rows):
        actions = [after_first_rows]
        headers = {"Last-Event-ID": heard[-1].id} if heard else {}
        with service.http.stream("GET", f"{url}/events", headers=headers) as reply:
            for event in events(reply):
                heard.append(event)
                if event.event == "trace" and actions:
                    actions.pop()()

    with pytest.raises(httpx.TransportError):
        listen(lambda: service.kill("api"))
    eventually(lambda: is_up(service))
    listen(lambda: service.http.post(f"{url}/cancel"))

    assert rows_in(heard) == pages(service.http, f"{url}/trace", "rows", limit=10_000)
    last_states = [("state", "running"), ("state", "cancelled"), ("end", "cancelled")]
    assert states_in(heard) in (last_states, [("state", "queued"), *last_states])


def is_up(service):
    with suppress(httpx.TransportError):
        return service.http.get("/healthz").is_success
