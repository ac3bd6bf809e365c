"""Finding jobs and batches, and what a batch says of itself."""

from playwright.sync_api import expect

from tests.support.page import ENDLESS

FORMULA = b"p cnf 1 1\n1 0\n"
FOLDERS = "a/very/long/path/" * 8


def submit(service, files, **parameters):
    files = [("file", each) for each in files.items()]
    return service.http.post("/v1/batches", files=files, params=parameters).json()


def test_lists_are_searched_keep_their_place_and_act_on_their_rows(open_tab, start_api):
    api = start_api()
    submit(api, {f"{FOLDERS}f{i}.cnf": FORMULA for i in range(52)}, name="night run")
    submit(api, {"other.cnf": FORMULA}, name="day run")
    api.http.post("/v1/jobs", content=FORMULA, params={"name": "A question from the explorer"})
    tab = open_tab(api, "#/jobs")
    tab.page.on("dialog", lambda dialog: dialog.accept())
    rows = tab.main.get_by_role("listitem")
    expect(rows.first).to_contain_text("other.cnf")
    expect(rows.get_by_text("/f51.cnf", exact=True)).to_be_in_viewport(ratio=1)

    tab.main.get_by_role("searchbox").fill("PATH/f")
    tab.main.get_by_role("radio", name="Queued").check()
    expect(rows.first).to_contain_text("f51.cnf")
    tab.button("Older").click()
    expect(rows).to_have_count(2)
    rows.first.get_by_role("link").click()
    expect(tab.verdict).to_have_text("Queued")
    tab.page.go_back()
    expect(rows).to_contain_text(["f1.cnf", "f0.cnf"])
    expect(tab.main.get_by_role("searchbox")).to_have_value("PATH/f")
    expect(tab.main.get_by_role("radio", name="Queued")).to_be_checked()
    rows.first.get_by_role("button", name="Cancel").click()
    expect(rows).to_have_count(1)

    tab.page.get_by_role("link", name="Batches", exact=True).click()
    expect(rows).to_contain_text(["day run", "night run0 of 52 jobs done · 1 cancelled"])
    tab.main.get_by_role("searchbox").fill("day")
    expect(rows).to_have_count(1)
    tab.button("Cancel day run").click()
    tab.button("Delete day run").click()
    expect(tab.main.get_by_text("No batches here")).to_be_visible()
    assert [each["name"] for each in api.http.get("/v1/batches").json()["batches"]] == ["night run"]


def test_cancelled_work_is_not_called_solved(open_tab, service):
    hard = "".join(f"{a} {b} 0\n" for a, b in ENDLESS["clauses"])
    batch = submit(service, {"easy.cnf": FORMULA, "hard.cnf": hard}, algorithm="walk")
    service.http.get(f"/v1/jobs/{batch['jobs'][0]}?wait=60")
    tab = open_tab(service, f"#/batches/{batch['id']}")
    tab.button("Cancel all").click()
    figures = tab.table("Figures by algorithm").get_by_role("cell")
    expect(figures).to_contain_text(["1 of 21 cancelled", "0%of the 1 done"])

    endless = {"soft": [[3, [1]], [4, [-1]]], "algorithm": "sa", "sweeps": 10**9}
    job = service.http.post("/v1/jobs", json=endless).raise_for_status().json()
    tab.page.goto(f"/#/jobs/{job['id']}")
    expect(tab.figure("Cost")).to_have_text("3")
    tab.button("Cancel").click()
    expect(tab.verdict).to_have_text("Cancelled at cost 3")


def test_compared_graphs_are_not_called_refused(tab):
    tab.upload({f"{n}.col": f"p edge {n} 3\ne 1 2\ne 2 3\ne 1 3\n".encode() for n in (3, 4)})
    tab.choose("auto", seed="1,2")
    tab.button("Compare").click()
    expect(tab.main).to_contain_text("A batch of 2 files")
    figures = tab.table("Figures by algorithm")
    expect(figures.locator("tbody tr")).to_contain_text(["inn4 of 432 files", "ann4 of 432 files"])
    expect(figures).to_contain_text("Mean colours")
    expect(tab.main).to_contain_text("These ran, but not with every algorithm")
    expect(tab.alert).to_have_count(0)


def test_algorithms_are_ranked_by_their_costs_on_the_same_files(tab):
    def job(file, algorithm, **result):
        return {
            "state": "done",
            "problem": {"id": file, "kind": "csp"},
            "parameters": {"algorithm": algorithm},
            "result": {"status": "SATISFIABLE", "unsatisfied": 0, **result},
        }

    jobs = [
        *(job("least", name, objective=n, bound=0) for name, n in [("a", 1), ("b", 2)]),
        *(job("most", name, objective=n, bound=99) for name, n in [("a", 8.5), ("b", 4)]),
        job("hard", "a", status="UNKNOWN", unsatisfied=1, objective=0),
        job("hard", "b", objective=1000, bound=0),
    ]
    rows = tab.page.evaluate(
        """async (jobs) => {
            const { figuresTable } = await import("/static/js/batch/figures.js");
            const part = { total: 3, counts: { done: 3 } };
            const { rows } = figuresTable({ a: part, b: part }, jobs);
            return [...rows].map((row) => [...row.cells].slice(2, 4).map((c) => c.textContent));
        }""",
        jobs,
    )
    assert rows[1:] == [["4.75of 2 jobs", "2 files"], ["3of 2 jobs", "1 file"]]
