"""Users' text, keys, and a service that goes away."""

import json
import os
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from tests.support.page import Tab

FORMULA = b"p cnf 2 2\n1 2 0\n-1 0\n"
AWKWARD_NAME = "<img src=x onerror=alert(1)>'; touch a; '$(touch b)`touch c`\"\\!&é.cnf"


def run_shown_command(tab, folder):
    if not shutil.which("curl"):
        pytest.skip("There is no curl on PATH to run the command with.")
    command = tab.main.locator(".command").text_content()
    environment = {**os.environ, "no_proxy": "*"}
    ran = subprocess.run(["sh", "-c", command], cwd=folder, env=environment, capture_output=True)
    return json.loads(ran.stdout)


def test_a_name_stays_text_on_the_page_and_in_the_shell(tab, service, tmp_path):
    tab.upload({AWKWARD_NAME: FORMULA})
    tab.choose("gsat", walk_probability=0.25)
    job = service.http.get(f"/v1/jobs/{tab.solve()}?wait=60").json()
    expect(tab.main.get_by_role("heading", level=1)).to_have_text(AWKWARD_NAME)
    expect(tab.recent).to_contain_text(AWKWARD_NAME)
    expect(tab.page.locator("main img, aside img")).to_have_count(0)

    again = run_shown_command(tab, tmp_path)
    assert again["id"] != job["id"]
    assert (again["name"], again["problem"]) == (AWKWARD_NAME, job["problem"])
    assert again["parameters"] == job["parameters"]
    assert list(tmp_path.iterdir()) == []


def enter(tab, key, remember=False):
    dialog = tab.page.get_by_role("dialog")
    dialog.get_by_label("API key").fill(key)
    dialog.get_by_label("Remember").set_checked(remember)
    dialog.get_by_role("button").click()


def test_a_key_travels_only_in_its_header_and_a_change_of_it_clears_every_tab(open_tab, start_api):
    key, other_key = "correct-horse-battery", "another-horse-battery"
    tab = open_tab(start_api(api_keys=f"{key},{other_key}"))
    tab.expect_failed_requests("401")
    urls = []
    tab.page.on("request", lambda request: urls.append(request.url))
    dialog = tab.page.get_by_role("dialog")

    enter(tab, "wrong")
    expect(dialog.get_by_role("alert")).to_have_text("That key was not accepted.")
    enter(tab, key)
    expect(tab.recent).to_contain_text("No jobs yet")

    tab.upload({"f.cnf": FORMULA})
    tab.solve()
    tab.button("Cancel").click()
    expect(tab.verdict).to_have_text("Cancelled")
    assert tab.download("Problem") == FORMULA.decode()
    expect(tab.main.locator(".command")).to_contain_text("Bearer $INNSAT_API_KEY")
    assert key not in tab.page.content() + "".join(urls)

    second = Tab(tab.page.context.new_page())
    second.page.goto(tab.page.url)
    enter(second, key)
    expect(second.verdict).to_have_text("Cancelled")
    expect(tab.verdict).to_have_text("Cancelled")
    tab.page.goto("/#/")
    tab.button("Remove").click()
    tab.main.get_by_label("Problem").fill("c a secret\n1 0")

    second.page.get_by_role("button", name="Forget the key").click()
    expect(dialog).to_be_visible()
    enter(tab, other_key, remember=True)
    for each in tab, second:
        expect(each.recent).to_contain_text("No jobs yet")
        expect(each.main.get_by_label("Problem")).to_have_value("")

    second.main.get_by_label("Problem").fill("c another secret\n1 0")
    tab.page.route("**/v1/jobs?*", lambda route: route.fulfill(status=401), times=1)
    tab.page.get_by_role("link", name="Jobs", exact=True).click()
    expect(dialog.get_by_role("alert")).to_be_visible()
    enter(second, key)
    expect(second.recent).to_contain_text("f.cnf")
    expect(second.main.get_by_label("Problem")).to_have_value("")


def test_the_page_says_when_it_is_disconnected_and_recovers(tab):
    tab.expect_failed_requests("ERR_INTERNET_DISCONNECTED")
    expect(tab.button("Solve")).to_be_visible()
    tab.page.context.set_offline(True)
    tab.upload({"offline.cnf": FORMULA})
    expect(tab.alert).to_have_text("The service cannot be reached.")
    tab.page.get_by_role("link", name="Jobs", exact=True).click()
    expect(tab.page.get_by_text("Disconnected")).to_be_visible()
    expect(tab.main.get_by_role("status", name="Loading")).to_be_attached()

    tab.page.context.set_offline(False)
    expect(tab.main.get_by_role("heading", name="Jobs", exact=True)).to_be_visible()
    expect(tab.page.get_by_text("Disconnected")).to_be_hidden()
    tab.page.go_back()
    expect(tab.main).to_contain_text("CNF · 2 variables")
    expect(tab.alert).to_have_count(0)
    tab.solve()
    expect(tab.verdict).to_have_text("Satisfiable")


def test_a_deleted_job_is_not_found(tab):
    tab.expect_failed_requests("404")
    tab.page.on("dialog", lambda dialog: dialog.accept())
    tab.upload({"doomed.cnf": FORMULA})
    job = tab.solve()
    tab.button("Delete").click()
    expect(tab.main.get_by_role("heading", name="Jobs", exact=True)).to_be_visible()
    expect(tab.page.get_by_text("doomed.cnf")).to_have_count(0)
    tab.page.goto(f"/#/jobs/{job}")
    expect(tab.main.get_by_role("heading", level=1)).to_have_text("Not found")
