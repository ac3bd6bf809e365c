"""Jobs as they run."""

import re

from playwright.sync_api import expect

from tests.support.service import eventually

# A local search cannot know that these are impossible, and goes on.
IMPOSSIBLE = [[1, 2], [1, -2], [-1, 2], [-1, -2], [1], [2, 3]]


def start(service, **parameters):
    return service.http.post("/v1/jobs", json={"clauses": IMPOSSIBLE, **parameters}).json()["id"]


def picture(chart):
    return chart.locator("canvas").evaluate("(canvas) => canvas.toDataURL()")


def test_an_anneal_is_drawn_as_it_runs_and_can_be_cancelled(tab, service):
    tab.button("A long anneal").click()
    tab.choose("ann", cooling=0.9999, time_limit=300)
    job = tab.solve()
    expect(tab.verdict).to_have_text("Running")
    for title in ["Broken clauses", "Energy", "Entropy", "Saturation"]:
        expect(tab.chart(title)).to_be_visible()
    neurons = tab.main.locator(".neurons")
    hot = picture(neurons)
    eventually(lambda: picture(neurons) != hot)
    before = picture(tab.chart("Energy"))
    rows = tab.main.get_by_text(re.compile(r"\d rows?$"))
    expect(rows).not_to_have_text(rows.inner_text())
    assert picture(tab.chart("Energy")) != before
    tab.page.wait_for_event("request", lambda request: "last-event-id" in request.headers)

    tab.button("Cancel").click()
    expect(tab.verdict).to_have_text("Cancelled")
    result = service.http.get(f"/v1/jobs/{job}").json()["result"]
    expect(tab.figure("Broken clauses")).to_have_text(f"{result['unsatisfied']:,}")
    expect(tab.main.get_by_role("heading", name="Best assignment")).to_be_visible()
    expect(rows).to_have_text(f"{len(tab.download('Trace (CSV)').splitlines()) - 1:,} rows")

    tab.main.get_by_role("radio", name="Temperature").check()
    tab.main.get_by_role("img", name="Broken clauses against temperature").hover()
    expect(tab.chart("Entropy")).to_contain_text("T = ")


def test_one_click_overlays_the_paper_s_three_methods(tab, service):
    tab.button("Random 3-SAT").click()
    tab.button("Compare INN, ANN and GSAT").click()
    legend = tab.chart("Broken clauses, best so far").get_by_role("listitem")
    expect(legend).to_have_count(3)
    ids = tab.page.url.rpartition("/")[2].split(",")
    jobs = [service.http.get(f"/v1/jobs/{each}?wait=60").json() for each in ids]

    assert len({job["problem"]["id"] for job in jobs}) == 1
    broken = [str(job["result"]["unsatisfied"]) for job in jobs]
    expect(tab.figure("Broken clauses")).to_have_text(broken)
    expect(legend).to_contain_text(["inn", "ann", "gsat"])
    expect(tab.chart("Entropy").get_by_role("listitem")).to_have_count(2)
    neurons = tab.main.get_by_role("img", name="48 neurons against temperature")
    expect(neurons).to_have_count(2)
    inn, ann = neurons.all()
    assert inn.bounding_box()["y"] == ann.bounding_box()["y"]
    inn.hover(position={"x": 60, "y": 128})  # While it is hot, all are near 0.
    expect(tab.main.locator(".neurons")).to_contain_text(
        re.compile(r"variable \d+ is -?0\.\d\d at T")
    )


def test_a_comparison_can_be_cancelled_while_two_windows_follow_it(open_tab, start_api):
    """Their streams take all six of the browser's connections."""
    idle = start_api()
    address = "#/compare/" + ",".join(start(idle, algorithm=a) for a in ["inn", "ann", "gsat"])
    tab = open_tab(idle, address)
    expect(tab.verdict).to_have_text(["Queued"] * 3)
    other = tab.page.context.new_page()
    other.goto(f"/{address}")
    expect(other.get_by_role("button", name="Cancel all")).to_be_visible()
    tab.button("Cancel all").click()
    expect(tab.verdict).to_have_text(["Cancelled"] * 3)


def test_fifty_thousand_rows_without_a_temperature(open_tab, service):
    sweeps = 10_000 * (1 + 2 + 4 + 8 + 16)
    job = start(service, algorithm="gsat", flips_per_variable=sweeps)
    tab = open_tab(service, f"#/jobs/{job}")
    expect(tab.main).to_contain_text(re.compile("50,00[01] rows"))
    expect(tab.main.get_by_role("figure")).to_have_count(1)
    expect(tab.main.get_by_role("radio", name="Temperature")).to_be_hidden()

    chart = tab.chart("Broken clauses")
    whole = picture(chart)
    plot = chart.get_by_role("img")
    plot.drag_to(plot, source_position={"x": 200, "y": 50}, target_position={"x": 300, "y": 50})
    expect(tab.button("Zoom out")).to_be_visible()
    assert picture(chart) != whole


def test_an_optimisation_leads_with_its_best_value_against_time(tab, service):
    tab.button("Maximum cut").click()
    tab.choose("inn", seed=1, time_limit=60, cooling=0.999)  # Unlike auto, it ends by itself.
    result = service.http.get(f"/v1/jobs/{tab.solve()}?wait=60").json()["result"]
    expect(tab.verdict).to_have_text(f"Solved at cost {result['cost']:,}")
    legend = tab.chart("Best so far").get_by_role("listitem")
    expect(legend).to_contain_text([f"Cost {result['cost']:,}", "Proved bound", "inn"])
    expect(tab.chart("Cost")).to_be_hidden()
    tab.main.get_by_role("heading", name="The search").click()
    expect(tab.chart("Cost")).to_be_visible()


def test_bins_keep_extremes_and_leave_a_gap_for_infinities(tab):
    bins = tab.page.evaluate(
        """async () => {
            const { Trace } = await import("/static/js/charts/trace.js");
            const { binned } = await import("/static/js/charts/bins.js");
            const trace = new Trace();
            const row = (energy, i) => ({ engine: "inn", sweep: i + 1, energy });
            trace.add([-1, -1].map(row)); // An attempt whose worker was lost.
            trace.add(Array(50000).fill(1).with(30000, 9).fill(null, 49500).map(row));
            return binned([{ trace, column: "energy" }], "sweep", [1, 50000], 100);
        }"""
    )
    (line,) = bins["lines"]
    assert (len(bins["places"]), bins["places"][-1]) == (100, 50_000)
    assert line["low"] == [1] * 99 + [None]
    assert line["high"] == [1] * 59 + [9] + [1] * 39 + [None]
