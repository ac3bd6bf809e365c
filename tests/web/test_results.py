"""Verdicts in words, and lists of jobs."""

from playwright.sync_api import expect

from tests.support.files import zipped
from tests.support.page import ENDLESS

TRIANGLE = "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"
HEAVY = 2**62 + 1  # A JavaScript number would round it.


def test_proofs_are_told_from_mere_answers(tab, service):
    for problem, parameters, verdict, explanation in [
        (f"h 1 0\n{HEAVY} -1 0\n", {}, f"Optimal at cost {HEAVY:,}", "nothing costs less"),
        (TRIANGLE, {}, "Coloured with 3 colours", "proved that fewer cannot do"),
        (TRIANGLE, {"colors": 3}, "Coloured with 3 colours", "Fewer colours may be enough"),
        (TRIANGLE, {"colors": 2}, "Impossible with 2 colours", "It is proved"),
        ("0 1 -0.125\n", {"kind": "qubo"}, "Optimal at energy -0.125", "none is better"),
    ]:
        job = service.http.post("/v1/jobs", content=problem, params=parameters).json()
        tab.page.goto(f"/#/jobs/{job['id']}")
        expect(tab.main.locator(".verdict")).to_contain_text(explanation)
        expect(tab.verdict).to_have_text(verdict)


def test_an_untraced_job_still_shows_its_progress(open_tab, service):
    job = service.http.post("/v1/jobs", json={**ENDLESS, "trace": False}).json()
    tab = open_tab(service, f"#/jobs/{job['id']}")
    expect(tab.verdict).to_have_text("Running")
    progress = tab.main.get_by_role("progressbar")
    expect(progress).not_to_have_attribute("value", progress.get_attribute("value"))
    tab.button("Cancel").click()
    expect(tab.verdict).to_have_text("Cancelled")


def test_an_archive_is_compared_and_is_one_recent_entry(tab):
    tab.upload({"many.zip": zipped({f"{i}.cnf": b"p cnf 1 1\n1 0\n" for i in range(17)})})
    tab.button("Compare INN, ANN and GSAT").click()
    figures = tab.table("Figures by algorithm").locator("tbody tr")
    expect(figures).to_contain_text([f"{name}17 of 170%0" for name in ("inn", "ann", "gsat")])
    expect(tab.chart("Time to solve")).to_contain_text("inn 17 solvedann 17 solvedgsat 17 solved")
    expect(tab.recent.get_by_role("link").first).to_contain_text("many.zipBatch of 51 jobs")
    expect(tab.recent.get_by_text("16.cnf")).to_have_count(0)

    files = tab.table("Jobs").get_by_role("rowheader")
    expect(files).to_have_count(50)
    tab.button("Next").click()
    expect(files).to_have_text(["16.cnf"])
    tab.main.get_by_role("button", name="File", exact=True).click()
    tab.main.get_by_role("searchbox").fill("gsat 6.")
    expect(files).to_have_text(["16.cnf", "6.cnf"])
    files.first.get_by_role("link").click()
    expect(tab.verdict).to_have_text("Satisfiable")
    tab.page.go_back()
    expect(files).to_have_text(["16.cnf", "6.cnf"])

    rows = tab.main.locator(".rows li")
    tab.page.get_by_role("link", name="Jobs", exact=True).click()
    expect(rows).to_have_count(50)
    tab.main.get_by_role("radio", name="Queued").check()
    expect(tab.main.get_by_text("No jobs here")).to_be_visible()
    expect(rows).to_have_count(0)


def test_a_quadratic_answer_is_listed_by_label(tab, service):
    problem = {"h": {"north": 0.5}, "J": [["north", "south", 1]], "samples": 3}
    job = service.http.post("/v1/jobs", json=problem).json()
    tab.page.goto(f"/#/jobs/{job['id']}")
    expect(tab.verdict).to_have_text("Optimal at energy -1.5")
    expect(tab.main.locator(".answer")).to_contain_text("south")
