"""The page's files, as the service hands them out."""

import pytest


@pytest.mark.parametrize("path", ["/", "/static/index.html", "/static/js/main.js"])
def test_the_policy_allows_only_the_service_s_own_files(service, path):
    policy = service.http.get(path).raise_for_status().headers["Content-Security-Policy"]
    sources = {name: rest for name, *rest in map(str.split, policy.split(";"))}
    assert sources["default-src"] == sources["frame-ancestors"] == ["'none'"]
    assert sources.pop("require-trusted-types-for") == ["'script'"]
    assert {source for each in sources.values() for source in each} == {"'self'", "'none'"}


def test_a_file_is_revalidated_and_not_sent_again(service):
    first = service.http.get("/static/js/main.js")
    again = service.http.get("/static/js/main.js", headers={"If-None-Match": first.headers["ETag"]})
    assert (first.headers["Cache-Control"], again.status_code) == ("no-cache", 304)


@pytest.mark.parametrize(
    ("work", "licence"), [("uplot", "MIT"), ("d3", "Permission to"), ("inter", "Open Font License")]
)
def test_what_is_vendored_comes_with_its_licence(service, work, licence):
    assert licence in service.http.get(f"/static/vendor/{work}/LICENSE").text
