"""An answer comes first, in the shape of its problem."""

from itertools import combinations
from pathlib import Path

from playwright.sync_api import expect

from tests.support.page import solved

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_a_small_graph_is_drawn_in_its_colours_and_has_no_idle_chart(open_tab, service):
    job = solved(service, (EXAMPLES / "petersen.col").read_text())
    tab = open_tab(service, f"#/jobs/{job['id']}")
    drawing = tab.main.get_by_role("img", name="A graph of 10 vertices")
    expect(drawing.locator("line")).to_have_count(15)
    fills = drawing.locator("circle").evaluate_all("all => all.map(c => getComputedStyle(c).fill)")
    assert len(set(zip(fills, job["result"]["values"], strict=True))) == len(set(fills)) == 3
    expect(drawing).to_be_in_viewport(ratio=1)
    expect(tab.main.locator(".chart:visible")).to_have_count(0)

    job = solved(service, "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n", colors=2, algorithm="inn")
    tab.page.goto(f"/#/jobs/{job['id']}")
    expect(tab.answer).to_contain_text("It breaks 1 edge")
    expect(tab.answer.locator("line[data-faulty]")).to_have_count(1)


def test_a_sudoku_is_a_grid_with_its_boxes_and_givens(open_tab, service):
    job = solved(service, (EXAMPLES / "sudoku.json").read_text())
    tab = open_tab(service, f"#/jobs/{job['id']}")
    cells = tab.answer.locator("tbody td")
    expect(cells).to_have_text([str(value) for value in job["result"]["values"].values()])
    expect(cells.first).to_have_attribute("title", "r1c1 = 8, given")
    expect(tab.answer.locator("td[data-mark]")).to_have_count(21)
    expect(tab.answer.locator("td[data-box-top][data-box-left]")).to_have_count(9)


def test_grids_are_found_in_names_that_have_two_indexes(tab):
    def grids(values):
        return tab.page.evaluate(
            """async (values) => {
                const { findGrids } = await import("/static/js/answer/indexes.js");
                const entries = Object.entries(values).map(([name, value]) => ({ name, value }));
                return findGrids(entries).grids.map(({ title, rows, columns, at }) => [
                    title,
                    rows.map((row) => columns.map((column) => at(row, column).value).join("")),
                ]);
            }""",
            values,
        )

    cells = [(row, column) for row in (10, 9) for column in (1, 2, 3)]
    numbered = {f"{x}[{r}][{c}]": c * (r - 9) for x in "xy" for r, c in cells}
    assert grids(numbered | {"total": 7}) == [["x", ["000", "123"]], ["y", ["000", "123"]]]
    days = {f"{ward}_{day}": day[0] for ward in ("west", "east") for day in ("mon", "tue", "fri")}
    assert grids(days) == [["", ["mtf", "mtf"]]]
    one_hot = {f"at_{r}_{c}_{v}": v == c for r, c in cells for v in (1, 2, 3)}
    assert grids(one_hot) == [["at", ["123", "123"]]]
    members = {f"on[{who}][{day}]": day for who in ("Mary Ann", "Jo") for day in (-2, -1)}
    assert grids(members | dict.fromkeys("abcdefgh", 0)) == [["on", ["-2-1", "-2-1"]]]
    assert grids({f"part_{i}_{7 * i}": True for i in range(30)}) == []


def test_a_long_answer_scrolls_to_its_end_and_can_be_searched(open_tab, service):
    units = "".join(f"{v if v % 1000 == 0 else -v} 0\n" for v in range(1, 5001))
    job = solved(service, f"c varname 3000 <b>radio</b>\np cnf 5000 5000\n{units}")
    tab = open_tab(service, f"#/jobs/{job['id']}")
    rows = tab.answer.get_by_role("row")
    expect(rows.first).to_have_text("<b>radio</b>true")
    tab.answer.get_by_role("table").press("End")
    expect(rows.last).to_have_text("5000true")
    assert rows.count() < 100

    tab.answer.get_by_role("searchbox").fill("TRUE 000")
    expect(rows.get_by_role("rowheader")).to_have_text(["1000", "2000", "4000", "5000"])


def test_broken_soft_clauses_are_listed_in_the_file_s_names(open_tab, service):
    job = solved(service, "c 1 rain\nc 2 picnic\nh 1 0\nh -1 -2 0\n3 2 0\n4 -1 2 0\n5 1 0\n")
    tab = open_tab(service, f"#/jobs/{job['id']}")
    expect(tab.answer.get_by_role("listitem")).to_have_text(
        ["Clause 3picniccosts 3", "Clause 4if rain, then picniccosts 4"]
    )


def test_a_roster_is_a_grid_with_the_wish_that_it_breaks(tab):
    tab.button("roster").click()
    tab.solve()
    expect(tab.verdict).to_have_text("Optimal at objective 2")
    expect(tab.answer.get_by_role("columnheader").last).to_have_text("sun")
    expect(tab.answer.get_by_title("shift[bob][sat]")).to_have_text("off")
    expect(tab.answer.get_by_role("listitem")).to_have_text(
        "Saturday off[cy]shift[p]['sat'] == 'off' for p in wishescosts wishes[p]"
    )


def test_an_opb_file_s_constraints_are_quoted(open_tab, service):
    text = "* #variable= 2 #constraint= 2\nsoft: ;\n+1 x1 +1 x2 >= 2 ;\n[4] -1 x2 >= 0 ;\n"
    tab = open_tab(service, f"#/jobs/{solved(service, text, explain=True)['id']}")
    expect(tab.answer.get_by_role("row")).to_have_text(["x1true", "x2true"])
    expect(tab.answer.get_by_role("listitem")).to_have_text("Constraint 1-1 x2 >= 0costs 4")


def test_no_solution_comes_with_its_proof_and_on_request_its_reason(open_tab, service):
    text = "c 1 wet\nc 2 warm\nc 3 dry\np cnf 3 3\n2 3 0\n-1 -3 0\n-1 3 0\n"
    tab = open_tab(service, f"#/jobs/{solved(service, text, assume='wet', proof=True)['id']}")
    expect(tab.answer).to_contain_text("The proof was checked")
    proof = service.http.get(f"/v1/jobs/{tab.page.url.rpartition('/')[2]}/proof").text
    assert tab.download("Proof (LRAT)") == proof
    tab.button("Say why").click()
    expect(tab.answer.get_by_role("listitem")).to_have_text(
        ["wet = true", "Clause 2not both wet and dry", "Clause 3if wet, then dry"]
    )
    expect(tab.answer).to_contain_text("The proof was checked")


def test_a_clique_is_named_as_the_reason(open_tab, service):
    edges = "".join(f"e {a} {b}\n" for a, b in [(1, 2), *combinations(range(2, 16), 2)])
    job = solved(service, f"p edge 15 92\n{edges}", colors=13)
    tab = open_tab(service, f"#/jobs/{job['id']}")
    tab.button("Say why").click()
    expect(tab.answer).to_contain_text("14 and 15 are all joined to each other, so they need 14")
    expect(tab.answer.locator("line[data-faulty]")).to_have_count(91)
    expect(tab.figure("Proved by")).to_have_text("clique")
