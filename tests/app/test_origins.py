import pytest

from tests.support.api import DIMACS, accepted, refused
from worker.settings import Settings


@pytest.mark.parametrize(
    "host", ["localhost", "LocalHost:1", "127.0.0.1:1", "[::1]:1", "a.localhost"]
)
def test_loopback_names_are_answered(http, host):
    accepted(http.get("/v1/algorithms", headers={"Host": host, "Origin": f"http://{host}"}))


@pytest.mark.parametrize(
    "host", ["a.example", "localhost.a.example", "127.0.0.1.a.example", "192.0.2.1", "api", "[", ""]
)
def test_a_foreign_host_is_refused(http, host):
    assert "INNSAT_ALLOWED_HOSTS" in refused(http.get("/v1/jobs", headers={"Host": host}), 403)


@pytest.mark.parametrize("origin", ["https://a.example", "http://127.0.0.1:1", "null"])
def test_a_foreign_origin_is_refused(http, origin):
    assert "Origin" in refused(
        http.post("/v1/jobs", content=DIMACS, headers={"Origin": origin}), 403
    )


def test_the_opt_out_admits_addresses_container_names_and_listed_names(start_api):
    http = start_api(allow_anonymous=True, allowed_hosts="SAT.example").http
    for host in "192.0.2.1:8000", "api:8000", "sat.example":
        accepted(http.get("/v1/jobs", headers={"Host": host, "Origin": f"https://{host}"}))
    refused(http.get("/v1/jobs", headers={"Host": "a.example"}), 403)
    refused(http.get("/v1/jobs", headers={"Origin": "https://a.example"}), 403)


def test_with_keys_any_host_is_answered(user):
    accepted(user.get("/v1/jobs", headers={"Host": "a.example"}))


@pytest.mark.parametrize("keys", ["", "key"])
def test_a_listed_origin_may_call_the_service(start_api, keys):
    http = start_api(allowed_origins="HTTPS://App.example:443/", api_keys=keys).http
    asking = {"Access-Control-Request-Method": "DELETE"}
    asking["Access-Control-Request-Headers"] = "authorization"
    for origin, allowed in ("https://app.example", True), ("https://a.example", False):
        headers = {"Origin": origin, "Authorization": "Bearer key"}
        preflight = http.options("/v1/jobs/1", headers={"Origin": origin, **asking})
        reply = http.post("/v1/jobs", content=DIMACS, headers=headers)
        assert preflight.is_success == allowed
        assert reply.is_success == bool(allowed or keys)
        assert reply.headers.get("access-control-allow-origin") == (origin if allowed else None)


@pytest.mark.parametrize("origin", ["app.example", "https://app.example/page", "null"])
def test_what_is_not_an_origin_is_refused_at_the_start(origin):
    with pytest.raises(ValueError, match="a scheme and a host"):
        Settings(allowed_origins=origin)
