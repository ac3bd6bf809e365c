"""Schedules, routes and samples are drawn, and a plan is changed."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.support.page import solved

TASKS = {
    "data": {"takes": {"dig": 4, "pour": 2, "wire": 2}},
    "domains": {"start": {"index": ["takes"], "domain": {"min": 0, "max": 20}}},
    "constraints": [
        {"name": "crane", "rule": "no_overlap([start['dig'], start['pour']], [4, 2])"},
        {
            "name": "crew",
            "rule": "cumulative([start[t] for t in takes], [4, 2, 2], [1, 2, 2], 3)",
        },
    ],
    "minimize": "9 * start['dig'] + start['pour'] + start['wire']",
}


def test_tasks_lie_where_the_answer_puts_them(open_tab, service):
    tab = open_tab(service, f"#/jobs/{solved(service, json.dumps(TASKS))['id']}")
    crane = tab.chart("Schedule").get_by_role("list", name="crane")
    whole, box = crane.bounding_box(), crane.get_by_title("start[pour]: 4 to 6").bounding_box()
    shares = (box["x"] - whole["x"]) / whole["width"], box["width"] / whole["width"]
    assert shares == pytest.approx((4 / 6, 2 / 6), abs=0.01)
    crew = tab.chart("Schedule").get_by_role("list", name="crew").get_by_role("listitem")
    expect(crew).to_have_text(["dig", "wire", "pour"])
    assert crew.nth(0).bounding_box()["y"] < crew.nth(1).bounding_box()["y"]
    expect(tab.chart("Schedule").get_by_role("img", name="Peak 3 of 3")).to_be_visible()


def test_the_examples_are_drawn_as_a_route_a_schedule_and_a_histogram(tab, service):
    tab.button("Delivery round").click()
    result = service.http.get(f"/v1/jobs/{tab.solve()}?wait=60").json()["result"]
    expect(tab.verdict).to_have_text(f"Optimal at objective {result['objective']}")
    expect(tab.answer.get_by_role("img", name="10 places").locator("line")).to_have_count(10)
    stops = tab.answer.locator(".route text").all_text_contents()
    order = [0]
    for _ in stops:
        order.append(result["values"][f"next[{order[-1]}]"])
    expect(tab.answer.locator(".route")).to_contain_text(" → ".join(stops[i] for i in order))

    tab.page.go_back()
    tab.button("Job shop").click()
    tab.solve()
    expect(tab.verdict).to_have_text("Optimal at objective 55")
    expect(tab.chart("Schedule").get_by_role("listitem")).to_have_count(36)

    tab.page.go_back()
    tab.button("QUBO").click()
    result = service.http.get(f"/v1/jobs/{tab.solve()}?wait=60").json()["result"]
    expect(tab.figure("Energy")).to_have_text(f"{result['objective']:g}")
    bars = tab.chart("Samples by energy").get_by_role("listitem")
    expect(bars.first).to_have_attribute("title", re.compile(f"^energy {result['objective']:g}"))
    titles = bars.evaluate_all("bars => bars.map(bar => bar.title)")
    assert sum(int(title.split()[-2]) for title in titles) == 200


def test_a_plan_is_drawn_while_its_job_runs(open_tab, service):
    size = 40  # The search soon has a schedule, and is far from proving one the best.
    model = {
        "data": {"takes": [i * 7 % 11 + 1 for i in range(size)]},
        "domains": {"at": {"index": [f"range({size})"], "domain": {"min": 0, "max": 500}}},
        "constraints": [{"rule": "no_overlap(at, takes)"}],
        "minimize": "sum((i * 5 % 13 + 1) * abs(at[i] - 4 * i) for i in range(len(takes)))",
    }
    job = service.http.post("/v1/jobs", json=model).raise_for_status().json()
    tab = open_tab(service, f"#/jobs/{job['id']}")
    expect(tab.answer.get_by_role("heading", name="Best plan so far")).to_be_visible()
    expect(tab.chart("Schedule").get_by_role("listitem")).to_have_count(size)
    tab.button("Cancel").click()
    expect(tab.answer.get_by_role("heading", name="Assignment")).to_be_visible()
    tasks = service.http.get(f"/v1/jobs/{job['id']}/plan").json()["schedules"][0]["tasks"]
    expect(tab.answer.get_by_title("{name}: {start} to {end}".format(**tasks[7]))).to_be_visible()


def test_data_is_edited_apart_from_the_rules(tab):
    tab.expect_failed_requests("422")
    tab.button("roster").click()
    tab.button("Explore").click()
    cost = tab.main.locator(".cost")
    expect(cost).to_have_text("Objective 2")
    wishes = tab.main.get_by_role("list", name="Data").get_by_role("listitem").last
    wishes.get_by_label("Value").fill('{"ann": 5, "bob": 8')
    expect(wishes.get_by_role("alert")).to_contain_text("is not JSON")
    wishes.get_by_label("Value").fill('{"ann": 5, "bob": 0.25, "cy": 2}')
    expect(cost).to_have_text("Objective 0.25")

    tab.main.get_by_label("Search the names").fill("mon")
    for person in "ann", "bob":
        tab.button(f"shift[{person}][mon] = day").click()
    tab.button("shift[cy][mon] = day, ruled out").click()
    expect(tab.main.locator(".reason .constraints")).to_contain_text("cover[mon][day]sum(shift")
    loops = tab.main.get_by_label("Repeat for").first
    loops.fill("d in dayz for s in needed")
    expect(loops).to_have_attribute("aria-invalid", "true")


def test_a_changed_cell_is_planned_around_and_the_changes_are_marked(tab, service):
    def values_of(job):
        return service.http.get(f"/v1/jobs/{job}?wait=60").json()["result"]["values"]

    tab.button("roster").click()
    first = tab.solve()
    before = values_of(first)
    wanted = "off" if before["shift[bob][tue]"] != "off" else "day"
    tab.button("shift[ann][mon] =").click()
    tab.main.get_by_role("button", name="Pin", exact=True).click()
    for key in "Escape", "ArrowDown", "ArrowRight", "Enter":
        tab.page.keyboard.press(key)
    tab.page.locator(":focus").select_option(wanted)
    tab.page.reload()
    expect(tab.button(f"shift[bob][tue] = {wanted}, pinned")).to_be_visible()

    tab.button("Plan again").click()
    expect(tab.answer).to_contain_text("differ from the earlier plan")
    after = values_of(tab.page.url.rpartition("/")[2])
    assert after["shift[bob][tue]"] == wanted
    assert after["shift[ann][mon]"] == before["shift[ann][mon]"]
    others = [name for name in after if after[name] != before[name] and name != "shift[bob][tue]"]
    marked = tab.answer.locator("td[data-mark=changed]").evaluate_all("c => c.map(c => c.title)")
    assert marked == [f"{name} = {after[name]}, changed" for name in others] != []
