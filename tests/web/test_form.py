"""From a file, some text or an example to a job."""

import gzip

from playwright.sync_api import expect

from tests.support.files import zipped

FORMULA = b"p cnf 3 3\n1 0\n-1 -2 0\n2 3 0\n"


def test_an_upload_gets_a_verdict_an_address_and_downloads(tab, service):
    tab.upload({"three.cnf.gz": gzip.compress(FORMULA)})
    expect(tab.main).to_contain_text("CNF · 3 variables · 3 clauses")
    tab.choose("inn", seed=2**63 - 1)
    job = service.http.get(f"/v1/jobs/{tab.solve()}").json()
    assert (job["name"], job["parameters"]["seed"]) == ("three.cnf.gz", 2**63 - 1)
    expect(tab.verdict).to_have_text("Satisfiable")

    tab.page.reload()
    expect(tab.figure("Engine")).to_have_text("inn")
    expect(tab.answer.get_by_role("row")).to_have_text(["1true", "2false", "3true"])
    expect(tab.main.locator(".command")).to_contain_text(f'"seed": {2**63 - 1}')
    expect(tab.recent.get_by_role("link").first).to_contain_text("three.cnf.gz")
    assert "s SATISFIABLE\nv 1 -2 3 0" in tab.download("Assignment (DIMACS)")
    assert tab.download("Trace (CSV)").startswith("engine,try,sweep,")


def test_a_doubtful_file_is_solved_only_once_the_user_has_said_so(tab):
    tab.expect_failed_requests("422")
    tab.upload({"cut.cnf": FORMULA[:-6]})
    expect(tab.alert).to_contain_text("may have been cut off")
    tab.button("Read it leniently").click()
    expect(tab.main).to_contain_text("3 variables · 2 clauses")
    tab.solve()
    expect(tab.verdict).to_have_text("Satisfiable")
    expect(tab.main).to_contain_text("chose to solve what is there")


def test_faults_are_shown_where_they_are_and_can_be_mended(tab):
    tab.expect_failed_requests("422")
    tab.button("Solve").click()
    expect(tab.alert).to_contain_text("Paste a problem")

    tab.upload({"bad.cnf": b"p cnf 3 2\r\n1 2 0\r\n2 q 0\r\n"})
    expect(tab.alert).to_contain_text("Line 3")
    expect(tab.alert.locator("[data-marked]")).to_have_text("2 q 0")

    tab.main.get_by_role("button", name="Edit", exact=True).click()
    expect(tab.main.get_by_label("Problem")).to_have_value("p cnf 3 2\n1 2 0\n2 q 0\n")
    tab.main.get_by_label("Problem").fill("p cnf 7 1\n6 7 0\n-6 0\n")
    expect(tab.main).to_contain_text("Warning Line 1")
    tab.choose("inn", cooling=7)
    tab.button("Solve").click()
    expect(tab.alert).to_contain_text("cooling")
    expect(tab.main.get_by_label("cooling", exact=True)).to_be_focused()

    tab.choose("gsat")  # It has no cooling, so none is sent.
    tab.solve()
    expect(tab.verdict).to_have_text("Satisfiable")
    expect(tab.main).to_contain_text("Warning")


def test_the_keyboard_alone_solves_a_pasted_problem(tab):
    expect(tab.main.get_by_role("heading", level=1)).to_be_focused()
    tab.page.keyboard.press("Tab")
    tab.page.keyboard.insert_text("1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0")
    for _ in range(tab.main.locator("section").first.locator("button, select").count() + 1):
        tab.page.keyboard.press("Tab")
    expect(tab.main.get_by_role("radio", name="auto")).to_be_focused()
    tab.page.keyboard.press("ArrowRight")
    tab.page.keyboard.press("Enter")
    expect(tab.verdict).to_have_text("No solution found")
    expect(tab.main).to_contain_text("still breaks 1 clause. A solution may or may not exist")


def test_dropped_files_become_a_batch(tab):
    expect(tab.button("Solve")).to_be_visible()
    dropped = tab.page.evaluate_handle(
        """(files) => {
            const transfer = new DataTransfer();
            for (const [name, text] of files) transfer.items.add(new File([text], name));
            return transfer;
        }""",
        [["a.cnf", FORMULA.decode()], ["b.cnf", "1 0\n-1 0\n"], ["bad.cnf", "p cnf 1 1\nq 0\n"]],
    )
    tab.main.dispatch_event("drop", {"dataTransfer": dropped})
    tab.solve()
    expect(tab.table("Figures by algorithm")).to_contain_text("2 of 2")
    expect(tab.alert).to_contain_text("bad.cnf")
    expect(tab.recent).to_contain_text("Batch of 2 jobs")
    assert "b.cnf" in tab.download("Results (CSV)")
    tab.main.get_by_role("link", name="b.cnf").click()
    expect(tab.verdict).to_have_text("Unsatisfiable")


def test_each_kind_is_offered_its_own_algorithms(tab, service):
    algorithms = service.http.get("/v1/algorithms").json()["algorithms"]
    offered = tab.main.get_by_role("radiogroup").locator("label")
    for example, kind, words in [
        ("Maximum cut", "wcnf", "MaxSAT · 300 variables"),
        ("Queens", "graph", "Graph · 64 vertices"),
        ("Petersen", "graph", "Graph · 10 vertices · 15 edges"),
        ("Sudoku", "csp", "Constraints · 81 variables"),
    ]:
        tab.button(example).click()
        expect(tab.main).to_contain_text(words)
        expect(offered).to_have_text([each["name"] for each in algorithms if kind in each["kinds"]])


def test_one_problem_s_settings_never_reach_the_next(tab, service):
    def settings():
        job = service.http.get(f"/v1/jobs/{tab.solve()}").json()
        tab.page.go_back()
        chosen = (job["parameters"].get(name) for name in ("algorithm", "assume", "colors", "seed"))
        return job["problem"]["kind"], *chosen

    tab.upload({"first.cnf": FORMULA})
    tab.main.get_by_label("Kind").select_option("wcnf")
    expect(tab.main).to_contain_text("MaxSAT · 3 variables")
    tab.choose("auto", assume="-1", seed=5)
    tab.upload({"second.cnf": FORMULA})
    assert settings() == ("cnf", "auto", None, None, 5)

    tab.button("Remove").click()
    tab.main.get_by_label("Problem").fill("p edge 2 1\ne 1 2\n")
    tab.choose("auto", colors=1)
    tab.main.get_by_label("Problem").fill("p edge 3 1\ne 1 3\n")
    assert settings() == ("graph", "auto", None, None, 5)

    tab.page.reload()
    tab.upload(
        {"request.json": b'{"name": "x", "edges": [[1, 2]], "colors": 4, "algorithm":"inn"}'}
    )
    assert settings() == ("graph", "inn", None, 4, 5)
    tab.upload({"unfit.json": b'{"clauses": [[1]], "colors": 4}'})
    expect(tab.main).to_contain_text("The file's `colors` is not used with `auto`")
    tab.button("Random 3-SAT").click()
    expect(tab.main.get_by_role("radio", name="inn", exact=True)).to_be_checked()
    tab.upload({"third.cnf": FORMULA})
    expect(tab.main.get_by_role("radio", name="auto")).to_be_checked()


def test_typed_text_outlasts_a_reload_a_file_and_an_example(tab):
    text = tab.main.get_by_label("Problem")
    text.fill("-1 2 0")
    tab.choose("gsat", assume="-1")
    tab.page.reload()
    expect(text).to_have_value("-1 2 0")
    expect(tab.main.locator("summary")).to_contain_text("assume=-1")

    tab.upload({"f.cnf": FORMULA})
    tab.button("Back to your text").click()
    expect(text).to_have_value("-1 2 0")
    tab.button("Pigeonholes").click()
    expect(tab.main).to_contain_text("56 variables")
    tab.page.reload()
    expect(text).to_have_value("-1 2 0")
    expect(tab.main.locator("summary")).to_have_text("Parameters")


def test_refusals_speak_to_the_page_s_user_and_leave_nothing_running(tab, service):
    tab.expect_failed_requests("422")
    for content, words in [
        (b"", "The file is empty."),
        (gzip.compress(FORMULA)[:-9], "the file was cut off. Copy or pack it again."),
        (b"c nothing\n", "no header and no clause."),
        (b'{"name": "x",\n"clauses": [[1]], "clauses": [[-1]]}', "twice"),
    ]:
        tab.upload({"bad": content})
        expect(tab.alert).to_contain_text(words)
        expect(tab.alert).not_to_contain_text("curl")

    tab.upload({"half-refused.cnf": FORMULA})
    tab.choose("gsat", walk_probability=7)
    tab.button("Compare").click()
    expect(tab.alert).to_contain_text("walk_probability")
    assert service.http.get("/v1/jobs?name=half-refused").json()["jobs"] == []

    tab.upload({"bundle": zipped({"a.cnf": FORMULA[:-6], "b.cnf": FORMULA})})
    tab.main.get_by_label("Read leniently").check()
    tab.solve()
    expect(tab.table("Figures by algorithm")).to_contain_text("2 of 2")
