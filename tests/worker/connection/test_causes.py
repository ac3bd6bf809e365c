"""Each way to get TLS, the password or the ACL wrong is named, and the right ways work."""

import re
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.brokers import free_port, needs_redis, redis_node, take_message
from tests.support.jobs import submit
from worker.connection.causes import ACL
from worker.errors import Unavailable
from worker.settings import Settings
from worker.store import Store

pytestmark = needs_redis
PAGE = Path(__file__).parents[3] / "docs" / "redis.md"
CERTIFICATE = (
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert "
    "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
)
LOGIN = "innsat:p%40ss%2F1"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """It has a plain port and one for TLS, and a user who is made as the manual says."""
    folder = tmp_path_factory.mktemp("tls")
    subprocess.run(CERTIFICATE.split(), cwd=folder, check=True, capture_output=True)
    tls_port, certificate = free_port(), folder / "cert"
    options = [
        *("--tls-port", tls_port, "--tls-auth-clients", "optional", "--tls-protocols", "TLSv1.2"),
        *("--tls-cert-file", certificate, "--tls-key-file", folder / "key"),
        *("--tls-ca-cert-file", certificate),
    ]
    with redis_node(folder, *options) as node:
        command = re.search(r"^ACL SETUSER .*", PAGE.read_text(), re.MULTILINE)[0]
        assert command.endswith(ACL.strip("`"))
        node.client.execute_command(*command.replace("PASSWORD", "p@ss/1").split())
        node.client.config_set("requirepass", "other")
        places = {
            "plain": f"127.0.0.1:{node.port}",
            "tls": f"127.0.0.1:{tls_port}",
            "renamed": f"localhost:{tls_port}",
            "trust": f"ssl_ca_certs={certificate}",
            "identity": f"ssl_certfile={certificate}&ssl_keyfile={folder / 'key'}",
            "login": LOGIN,
        }
        yield node.client, places


def opened(url, places):
    return closing(Store(Settings(redis_url=url.format(**places))))


def fault_of(url, places):
    with opened(url, places) as store, pytest.raises(Unavailable) as fault:
        submit(store)
    assert not re.search(r"p@ss|p%40ss|127\.0", str(fault.value))
    return str(fault.value)


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        (
            "rediss://{login}@{plain}?socket_connect_timeout=1&socket_timeout=1",
            "start INNSAT_REDIS_URL with redis://",
        ),
        ("redis://{login}@{tls}", "start INNSAT_REDIS_URL with rediss://"),
        ("rediss://{login}@{tls}", "self-signed certificate. Name its authority's file"),
        ("rediss://{login}@{renamed}?{trust}", "it is for another host"),
        ("rediss://{login}@{tls}?{trust}.missing", "cannot be read"),
        ("rediss://{login}@{tls}?{trust}&ssl_min_version=772", "protocol version"),
        ("redis://{plain}", "needs a password"),
        ("redis://{plain}?protocol=2", "needs a password"),
        ("redis://innsat:wrong@{plain}", "refused the user or the password"),
        ("redis://{login}@{plain}/99", "no database"),
    ],
)
def test_a_wrong_url_is_explained(server, url, cause):
    assert cause in fault_of(url, server[1])


@pytest.mark.parametrize(
    "url",
    [
        "rediss://{login}@{tls}/1?{trust}&ssl_min_version=771",
        "rediss://{login}@{renamed}/1?{trust}&ssl_check_hostname=0",
        "rediss://{login}@{renamed}/1?ssl_cert_reqs=none",
    ],
)
def test_tls_options_reach_the_queue_too(server, url, caplog):
    client, places = server
    client.flushall()
    with opened(url, places) as store:
        submit(store)
        assert take_message(store)
    assert caplog.messages == []


def test_sentinels_are_asked_over_tls(server, tmp_path):
    client, places = server
    client.flushall()
    port, files = free_port(), client.config_get("tls-*-file")
    configuration = [
        *(f"{name} {path}" for name, path in files.items() if path),
        f"tls-port {port}",
        "tls-replication yes",
        f"sentinel monitor jobs {places['tls'].replace(':', ' ')} 1",
        "sentinel auth-pass jobs other",
    ]
    url = f"rediss+sentinel://{{login}}@127.0.0.1:{port}/jobs?{{identity}}"
    with redis_node(tmp_path, "--sentinel", configuration="\n".join(configuration) + "\n"):
        assert "TLS to the sentinels failed" in fault_of(url, places)
        with opened(url + "&{trust}", places) as store:
            job_id = submit(store)
    assert client.keys(f"*{job_id}")


def test_a_client_certificate_is_asked_for(server):
    client, places = server
    client.config_set("tls-auth-clients", "yes")
    try:
        assert "ssl_certfile" in fault_of("rediss://{login}@{tls}?{trust}", places)
        with opened("rediss://{login}@{tls}?{trust}&{identity}", places) as store:
            submit(store)
    finally:
        client.config_set("tls-auth-clients", "optional")


@pytest.mark.parametrize(
    ("rules", "lacking"),
    [
        ("resetkeys ~innsat:*", "the queue's keys"),
        ("resetkeys ~innsat:* ~innsat", "the queue's keys"),
        ("resetkeys ~other:*", "the keys of jobs"),
        ("resetchannels", "the channel innsat:news"),
        ("-@blocking", "waiting on the queue's keys"),
        ("-@scripting", "scripts"),
    ],
)
def test_what_an_acl_lacks_is_named_before_anything_is_stored(server, rules, lacking):
    client, places = server
    client.flushall()
    client.execute_command(f"ACL SETUSER narrow reset on >x {ACL.strip('`')} {rules}")
    fault = fault_of("redis://narrow:x@{plain}", places)
    assert lacking in fault
    assert ACL in fault
    assert not client.keys()


def test_an_acl_that_is_narrowed_later_is_named_too(store, raw):
    submit(store)
    raw.execute_command("ACL SETUSER default resetkeys ~innsat:*")
    with pytest.raises(Unavailable, match="the queue's keys"):
        submit(store)
    raw.execute_command("ACL SETUSER default ~innsat*")
    submit(store)


def test_the_service_runs_over_tls_with_the_documented_acl(server, start_service):
    client, places = server
    client.flushall()
    client.acl_log_reset()
    url = "rediss://{login}@{tls}/3?{trust}&ssl_min_version=771".format(**places)
    service = start_service(redis_url=url, workers=1)
    job = service.http.post("/v1/jobs?wait=60", json={"clauses": [[1]]}).json()
    assert job["result"]["assignment"] == [1]
    assert service.http.delete(f"/v1/jobs/{job['id']}").status_code == 204
    assert client.acl_log() == []
    assert "p%40ss" not in service.command.output
    assert not service.data_dir.exists()
