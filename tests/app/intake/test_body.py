import gzip
import http.client
import json
import sys
from contextlib import closing
from itertools import chain, repeat

import httpx
import psutil
import pytest
import zstandard

from tests.support.api import CLAUSES, DIMACS, accepted, queue, refused

MEBIBYTE = 2**20
FORM = {"Content-Type": "multipart/form-data; boundary=b"}
FORM_START = b'--b\r\nContent-Disposition: form-data; name="file"; filename="f"\r\n\r\n'
FORM_END = b"\r\n--b--\r\n"


@pytest.mark.parametrize(
    ("encoding", "pack"), [("gzip", gzip.compress), ("zstd", zstandard.compress)]
)
@pytest.mark.parametrize(
    ("content", "headers"),
    [
        (DIMACS, {}),
        (json.dumps({"clauses": CLAUSES}).encode(), {"Content-Type": "application/json"}),
        (FORM_START + gzip.compress(DIMACS) + FORM_END, FORM),
    ],
    ids=["raw", "json", "form"],
)
def test_any_body_can_have_a_content_encoding(user, encoding, pack, content, headers):
    headers = headers | {"Content-Encoding": encoding}
    job = accepted(user.post("/v1/jobs", content=pack(content), headers=headers), 202)
    assert job["problem"] == queue(user)["problem"]


def test_an_unknown_content_encoding_is_refused(user):
    reply = user.post("/v1/jobs", content=DIMACS, headers={"Content-Encoding": "br"})
    assert "gzip" in refused(reply, 415)


def test_a_form_that_is_cut_off_is_refused(user):
    refused(user.post("/v1/jobs", content=FORM_START + b"1 2 0\n3 0\n", headers=FORM), 422)
    fields = b'\r\n--b\r\nContent-Disposition: form-data; name="seed"\r\n\r\n12'
    refused(user.post("/v1/jobs", content=FORM_START + DIMACS + fields, headers=FORM), 422)


def test_a_body_in_chunks_that_outgrows_memory_is_read_whole(http):
    pieces = chain([b"p cnf 2 400000\n"], repeat(b"1 -2 0\n" * 1000, 400))
    assert accepted(http.post("/v1/problems", content=pieces), 201)["clauses"] == 400_000


def test_the_limit_is_exact(user):
    queue(user, DIMACS.ljust(100_000))
    refused(user.post("/v1/jobs", content=DIMACS.ljust(100_001)), 413)


def test_the_limit_on_uploads_does_not_hold_for_what_they_unpack_to(user):
    queue(user, gzip.compress(DIMACS.ljust(200_000)))
    refused(user.post("/v1/jobs", content=gzip.compress(DIMACS.ljust(200_001))), 413)


def test_a_declared_length_is_refused_before_any_of_the_body_is_sent(service):
    url = httpx.URL(service.url)
    with closing(http.client.HTTPConnection(url.host, url.port, timeout=100)) as connection:
        connection.request("POST", "/v1/jobs", headers={"Content-Length": str(2**40)})
        assert connection.getresponse().status == 413


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/problems", "/v1/batches"])
@pytest.mark.parametrize(("start", "headers"), [(b"", {}), (FORM_START, FORM)], ids=["raw", "form"])
def test_chunks_are_refused_long_before_they_end(user, route, start, headers):
    pieces = chain([start], repeat(b"1 0\n" * 2**14, 2**13))
    assert "INNSAT_MAX_UPLOAD_BYTES" in refused(
        user.post(route, content=pieces, headers=headers), 413
    )
    assert next(pieces, None)


@pytest.mark.skipif(sys.platform != "linux", reason="caps another process's memory")
def test_the_default_limits_hold_under_a_memory_cap(start_api):
    api = start_api(max_job_memory_bytes=200 * MEBIBYTE)
    queue(api.http)
    process = psutil.Process(api.command.popen.pid)
    cap = process.memory_info().data + 200 * MEBIBYTE
    process.rlimit(psutil.RLIMIT_DATA, (cap, cap))

    clauses = b"1 0\n" * (MEBIBYTE // 4)
    bomb = zstandard.compress(clauses) * 1025
    for request, limit in [
        ({"content": repeat(clauses, 513)}, "UPLOAD_BYTES"),
        ({"content": bomb}, "UNPACKED_BYTES"),
        ({"content": bomb, "headers": FORM | {"Content-Encoding": "zstd"}}, "UNPACKED_BYTES"),
        ({"content": b"p cnf 2000000000 1\n1 0\n"}, "VARIABLES"),
        ({"json": {"clauses": [[2_000_000_000]]}}, "VARIABLES"),
    ]:
        assert f"INNSAT_MAX_{limit}" in refused(api.http.post("/v1/jobs", **request), 413)
    queue(api.http)
