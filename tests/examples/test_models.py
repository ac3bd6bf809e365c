"""The examples are solved just as they are, and their answers are checked without the checker."""

import json
import re
from itertools import pairwise, permutations, product
from pathlib import Path

import pytest

from examples import sudoku

FOLDER = Path(sudoku.__file__).parent
MANUAL = (FOLDER.parent / "docs/constraints.md").read_text()


@pytest.fixture
def post(service):
    return lambda body: service.http.post("/v1/jobs?seed=1&wait=100", content=body).json()


@pytest.fixture
def solve(post):
    def solve(name, status):
        job = post((FOLDER / name).read_bytes())
        assert (job["result"]["status"], job["result"]["stop"]) == (status, "solved")
        assert job["warnings"] == []
        return job["result"]

    return solve


def test_sudoku(solve):
    assert json.loads((FOLDER / "sudoku.json").read_text()) == sudoku.model(sudoku.PUZZLE)
    assert "".join(map(str, solve("sudoku.json", "SATISFIABLE")["values"].values())) == (
        "812753649943682175675491283154237896369845721287169534521974368438526917796318452"
    )


def test_the_sudoku_program_prints_the_grid(service, capsys):
    sudoku.main(service.url)
    assert capsys.readouterr().out.startswith("8 1 2  7 5 3  6 4 9\n9 4 3  6 8 2  1 7 5\n")


def test_queens(solve):
    values = solve("queens.json", "SATISFIABLE")["values"]
    for slope in (0, 1, -1):
        assert len({values[f"q{row}"] + slope * row for row in range(1, 9)}) == 8


def test_petersen_graph(solve):
    assert solve("petersen.col", "SATISFIABLE")["colors"] == 3


def test_knapsack(solve):
    def total(amounts, counts):
        return sum(amount * count for amount, count in zip(amounts, counts, strict=True))

    best = max(
        total([90, 10, 45, 12, 25, 30], counts)
        for counts in product(*[range(2)] * 4, range(7), range(1, 5))
        if total([2400, 900, 1300, 400, 550, 1000], counts) <= 8000 and (counts[1] or not counts[4])
    )
    result = solve("knapsack.json", "OPTIMUM")
    assert (result["objective"], result["bound"], result["cost"]) == (best, best, 0)


def test_configurator(solve):
    result = solve("configurator.json", "OPTIMUM")
    assert list(result["values"].values()) == ["ev", "automatic", "comfort", 16, 5, False, True]
    assert (result["objective"], result["cost"]) == (27000 + 1200 + 1800 + 1500 + 900 + 1500, 1500)


def data_of(name):
    return json.loads((FOLDER / name).read_text())["data"]


def test_roster(solve):
    data, result = data_of("roster.json"), solve("roster.json", "OPTIMUM")
    weeks = {p: [result["values"][f"shift[{p}][{d}]"] for d in range(7)] for p in data["staff"]}
    cost = sum(w for p, d, s, w in data["wishes"] if weeks[p][d] != s)
    cost += sum(w for p, d, s, w in data["dreads"] if weeks[p][d] == s)
    for shift, day in product(data["shifts"], range(7)):
        spare = [week[day] for week in weeks.values()].count(shift) - data["needed"][shift][day]
        cost += max(spare, -100 * spare)
    assert result["objective"] == cost < 100
    for week, limits in zip(weeks.values(), data["staff"].values(), strict=True):
        assert "late early" not in " ".join(week)
        assert limits["minutes"][0] <= 480 * (7 - week.count("off")) <= limits["minutes"][1]
        assert all(week[day] == "off" for day in limits["days_off"])


def test_job_shop(solve):
    data, result = data_of("job-shop.json"), solve("job-shop.json", "OPTIMUM")
    busy = []
    for j, k in product(range(4), range(3)):
        start, length = result["values"][f"start[{j}][{k}]"], data["length"][j][k]
        busy += [(who, start + t) for who in (j, data["machine"][j][k]) for t in range(length)]
        assert not k or start > result["values"][f"start[{j}][{k - 1}]"]
    assert len(set(busy)) == len(busy)
    assert result["objective"] == 1 + max(time for _, time in busy) == 13


def test_delivery(solve):
    data, lengths = data_of("delivery.json"), []
    for order in permutations(range(1, 6)):
        time = 0
        for here, there in pairwise([0, *order]):
            time = max(time + 10 + 2 * data["km"][here][there], data["window"][there][0])
            if time > data["window"][there][1]:
                break
        else:
            lengths.append(sum(data["km"][a][b] for a, b in pairwise([0, *order, 0])))
    assert solve("delivery.json", "OPTIMUM")["objective"] == 35 * min(lengths) / 100


def test_the_manual_gives_the_true_answer_and_the_true_refusal(post):
    model = re.search(r"```json\n(.*?)```", MANUAL, re.DOTALL)[1]
    result = post(model)["result"]
    assert (result["status"], result["objective"], result["cost"]) == ("OPTIMUM", -16, 5)
    error = post(model.replace("== 'ev'", "== 'EV'"))
    assert error["detail"] in MANUAL
    assert (error["status"], error["pointer"], error["column"]) == (422, "/constraints/0/rule", 19)


def test_opb_is_answered_and_given_back_as_opb(service, post):
    content = "* #variable= 2 #constraint= 1\nmin: +2 x1 -3 x2 ;\n+1 x1 -1 x2 >= 0 ;\n"
    job = post(content)
    problem = f"/v1/problems/{job['problem']['id']}"
    assert service.http.get(f"{problem}/dimacs").text == content
    service.http.delete(problem)
    answer = service.http.get(f"/v1/jobs/{job['id']}/assignment?format=dimacs").text
    assert answer.splitlines()[-3:] == ["o -1", "s OPTIMUM FOUND", "v x1 x2"]
