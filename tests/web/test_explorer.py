"""Picking values, asking why, stepping through solutions, and editing a model."""

import pytest
from playwright.sync_api import expect

from tests.support.service import eventually

MARKUP = "<img src=x onerror=alert(1)>"


def explore(open_tab, service, problem, **options):
    body = {"content" if isinstance(problem, str) else "json": problem}
    stored = service.http.post("/v1/problems", **body).raise_for_status().json()
    return open_tab(service, f"#/explore/{stored['id']}", **options)


def tally(tab):
    return tab.main.locator(".picks").get_by_role("status")


@pytest.fixture
def car(tab):
    tab.button("Car configurator").click()
    tab.button("Explore").click()
    expect(tab.main.get_by_role("heading", name="Solution 1 of")).to_be_visible()
    expect(tally(tab)).to_have_text("0 forced · 10 open")
    return tab


def test_a_pick_rules_values_out_and_a_click_says_why(car, service):
    reason = car.main.locator(".reason")
    with car.page.expect_response(lambda reply: reply.request.method == "POST") as asked:
        car.button("engine = electric").press("Enter")
    question = asked.value.json()["id"]
    expect(tally(car)).to_have_text("2 forced · 7 open")
    expect(car.button("engine = electric").first).to_be_focused()
    expect(car.button("ruled out")).to_have_text(["manual", "6", "7", "true"])

    car.button("gearbox = automatic, forced").click()
    expect(reason).to_contain_text("gearbox = manual would clash with:engine = electric")
    expect(reason.locator(".constraints b")).to_have_text(["only petrol has a manual gearbox"])
    car.button("Pick gearbox = manual instead").click()
    expect(car.button("engine = petrol, forced")).to_be_visible()

    car.button("Solve with these picks").click()
    expect(car.answer.get_by_role("row", name="gearbox")).to_have_text("gearboxassumedmanual")

    car.page.go_back()
    car.page.reload()
    expect(car.button("engine = petrol, forced")).to_be_visible()
    car.button("Clear").click()
    expect(tally(car)).to_have_text("0 forced · 10 open")
    car.button("Undo the last pick").click()
    expect(car.button("Take back gearbox = manual")).to_be_visible()

    eventually(lambda: service.http.get(f"/v1/jobs/{question}").status_code == 404)


def test_a_fault_is_shown_at_its_rule_and_a_mended_model_is_explored(car):
    car.expect_failed_requests("422")
    car.button("engine = electric").click()
    rules = car.main.get_by_role("list", name="Rules").get_by_role("listitem")
    rules.first.get_by_label("Rule", exact=True).fill("")  # The service then counts one fewer.
    rules.nth(2).get_by_label("Rule", exact=True).fill("towbar or sunrof")
    expect(rules.nth(2).get_by_role("alert")).to_contain_text("sunroof")
    expect(rules.nth(2).locator("mark")).to_have_text("sunrof")

    rules.nth(2).get_by_label("Rule", exact=True).fill("towbar")
    rules.nth(2).get_by_label("Name").fill(MARKUP)
    expect(car.main.locator(".reason .constraints b")).to_have_text(
        ["no towing on battery", MARKUP]
    )
    expect(tally(car)).to_have_text("There is no solution.")
    expect(car.alert).to_have_count(0)

    expect(rules.first.get_by_role("status")).to_contain_text("This row is left out")

    car.page.reload()
    car.button("Clear").click()
    expect(car.button("engine = electric, ruled out")).to_be_visible()
    variables = car.main.get_by_role("list", name="Variables").get_by_role("listitem")
    variables.first.get_by_label("Values", exact=True).fill("{")
    expect(variables.first.get_by_role("alert")).to_be_visible()


def test_stepping_reaches_each_solution_once_and_menus_and_boxes_pick(open_tab, service):
    domains = {"n": {"min": 1, "max": 40}, "square": {"min": 0, "max": 10**6}}
    model = {"domains": domains, "constraints": [{"rule": "n <= 6 and square == n * n"}]}
    tab = explore(open_tab, service, model, viewport={"width": 360, "height": 740})
    solutions, seen = tab.main.locator(".solutions"), set()
    for place in range(1, 7):
        expect(solutions.get_by_role("heading")).to_contain_text(f"Solution {place} of")
        expect(solutions.get_by_role("row")).to_have_count(2)
        seen.add(tuple(solutions.locator("b").all_text_contents()))
        tab.button("Next").press("Enter")
    assert seen == {(str(n), str(n * n)) for n in range(1, 7)}
    expect(tab.button("Next")).to_be_disabled()

    menu = tab.main.get_by_role("combobox", name="n", exact=True)
    menu.select_option(label="9 (ruled out)")
    expect(tab.main.locator(".reason")).to_contain_text("n <= 6 and square == n * n")
    tab.main.get_by_role("spinbutton").fill("25")
    tab.page.keyboard.press("Enter")
    expect(menu.locator("option:checked")).to_have_text("5 (forced)")
    expect(solutions.get_by_role("heading")).to_have_text("The only solution")
    assert tab.page.evaluate("document.documentElement.scrollWidth") == 360


def test_in_a_long_formula_the_rows_in_view_are_settled_first(open_tab, service):
    names = "".join(f"c {v} option{v}\n" for v in range(1, 1001))
    chain = "".join(f"-{v} {v + 1} 0\n" for v in range(1, 1000))
    tab = explore(open_tab, service, f"{names}p cnf 1000 999\n{chain}")
    expect(tab.main.get_by_role("heading", name="Solution 1 of")).to_be_visible()
    expect(tally(tab)).to_have_text("0 forced · 1,000 open")
    tab.main.get_by_label("Search the names").fill("option99")
    with tab.page.expect_request(lambda request: request.method == "POST") as first:
        tab.button("option997 = true").click()
    assert first.value.post_data_json["over"] == [99, *range(990, 1000)]
    expect(tally(tab)).to_have_text("3 forced · 996 open")

    tab.button("option999 = false, ruled out").click()
    expect(tab.main.locator(".reason code")).to_have_text(
        ["if option997, then option998", "if option998, then option999"]
    )


def test_only_the_model_on_screen_is_solved_and_no_edit_is_lost(open_tab, service):
    rules = [{"name": f"rule {i}", "rule": f"n != {i + 10}"} for i in range(450)]
    tab = explore(open_tab, service, {"domains": {"n": [1, 2, 3]}, "constraints": rules})
    tab.expect_failed_requests("422|ERR_INTERNET_DISCONNECTED")
    fields, doubt = tab.main.get_by_label("Rule", exact=True), tab.main.locator(".doubt .notice")
    tab.button("Remove this rule").first.dblclick()
    expect(fields.first).to_have_value("n != 11")
    tab.button("Undo the last edit").click()
    expect(fields.first).to_have_value("n != 10")

    for rule in "m > 1", "n < 3":
        tab.button("Add a rule").click()
        fields.last.fill(rule)
    tab.button("Solve with these picks").click()
    expect(tab.alert.first).to_contain_text("The model is not saved, so it was not solved")
    expect(doubt).to_contain_text("Your edits are not saved")

    tab.page.reload()
    expect(tab.button("Go to the fault")).to_be_visible()
    fields.first.focus()
    expect(tab.button("Go to the fault")).to_be_in_viewport()
    tab.button("Go to the fault").click()
    tab.page.context.set_offline(True)
    tab.page.locator(":focus").fill("n > 1")
    expect(tab.main.locator(".editor footer")).to_contain_text("cannot be reached")
    expect(doubt).to_be_visible()
    tab.page.context.set_offline(False)
    expect(doubt).to_be_hidden()
    expect(tab.button("n = 2, forced")).to_be_visible()

    fields.first.fill("n != 2")
    tab.button("Solve with these picks").click()
    expect(tab.verdict).to_have_text("Unsatisfiable")


def test_solutions_have_costs_and_never_contradict_the_picks(open_tab, service):
    rules = [{"rule": "not (a and c)"}, {"rule": "not (b and c)"}]
    model = {"domains": dict.fromkeys("abcd", "bool"), "constraints": rules}
    tab = explore(open_tab, service, model | {"maximize": "2 * a + 3 * b + c + d"})
    tab.expect_failed_requests("429")
    solutions = tab.main.locator(".solutions")
    expect(solutions.locator(".cost")).to_have_text("Objective 6")
    tab.button("Next").click()
    expect(solutions.locator(".cost")).to_have_text("Objective 5")
    expect(solutions.get_by_role("row").last).to_contain_text("false")

    held = []
    with tab.page.expect_request("**/v1/jobs?wait=*"):
        tab.page.route("**/v1/jobs?wait=*", lambda route: held.append(route), times=1)
        tab.button("d = true").click()
    expect(solutions.get_by_role("row")).to_have_count(0)
    held[0].fulfill(status=429, json={"detail": "Too many jobs."})
    expect(tab.alert).to_have_text("Too many jobs.")
    expect(solutions).to_be_hidden()
    tab.button("Try again").click()
    expect(solutions.locator(".cost")).to_have_text("Objective 6")

    for pick in "a = true", "b = true":
        tab.button(pick).click()
    expect(tally(tab)).to_have_text("1 forced · 0 open")
    tab.button("c = true, ruled out").click()
    tab.button("Pick c = true instead").click()
    expect(tab.main.get_by_role("list", name="Picks")).to_have_text("d = truec = true")
    expect(solutions.locator(".cost")).to_have_text("Objective 2")
