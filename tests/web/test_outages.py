"""A service that hangs, fails for a while, or loses a reply."""

import re

from playwright.sync_api import expect

from tests.support.page import ENDLESS

FORMULA = b"p cnf 2 2\n1 2 0\n-1 0\n"


def test_a_hang_and_a_passing_error_are_reported_and_then_forgotten(tab, service):
    tab.expect_failed_requests("500")
    job = service.http.post("/v1/jobs", json=ENDLESS).json()
    tab.page.clock.install()
    tab.page.goto(f"/#/jobs/{job['id']}")
    expect(tab.verdict).to_have_text("Running")
    held = []
    with tab.page.expect_request("**/v1/**"):
        tab.page.route("**/v1/**", lambda route: held.append(route))
    tab.page.clock.fast_forward(5000)
    expect(tab.banner).to_have_text("The service is not answering.")
    expect(tab.verdict).to_have_text("No news")

    def fail(route):
        route.fulfill(status=500, json={"detail": "It broke."})

    tab.page.route("**/v1/**", fail)
    for route in held:
        fail(route)
    tab.button("Cancel").click()
    expect(tab.alert).to_have_text("It broke.")
    expect(tab.banner).to_contain_text("It broke. Trying again")

    tab.page.unroute_all()
    expect(tab.verdict).to_have_text("Running")
    expect(tab.banner).to_be_empty()
    expect(tab.alert).to_have_count(0)
    tab.button("Cancel").click()
    expect(tab.verdict).to_have_text("Cancelled")


def test_pressing_again_after_a_lost_reply_starts_nothing_twice(tab, service):
    def lose_a_reply(button, what):
        with tab.page.expect_response(re.compile(f"/v1/{what}$")):
            tab.page.evaluate(
                """() => {
                    const real = fetch;
                    globalThis.fetch = async (url, options) => {
                        const response = await real(url, options);
                        if (!options.headers["Idempotency-Key"]) return response;
                        globalThis.fetch = real;
                        throw new TypeError("The reply was lost.");
                    };
                }"""
            )
            tab.button(button).click()
        expect(tab.alert).to_have_text("The service cannot be reached.")
        tab.button(button).click()
        expect(tab.page).to_have_url(re.compile("#/(batches|compare)/"))
        tab.page.go_back()

    def count(what, name):
        return len(service.http.get(f"/v1/{what}", params={"name": name}).json()[what])

    tab.upload({"once-a.cnf": FORMULA, "once-b.cnf": FORMULA})
    lose_a_reply("Solve", "batches")
    assert count("batches", "once-a") == 1
    tab.solve()  # This time it is meant.
    assert count("batches", "once-a") == 2

    tab.page.go_back()
    tab.upload({"once-c.cnf": FORMULA})
    lose_a_reply("Compare", "jobs")
    assert count("jobs", "once-c") == 3
