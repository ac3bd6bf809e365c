"""The examples are solved just as they are, and their answers are checked without the checker."""

import json
import re
from itertools import product
from pathlib import Path

import pytest

from examples import roster, sudoku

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


def test_roster(service, capsys):
    roster.main(service.url)
    _, *lines, verdict = capsys.readouterr().out.splitlines()
    weeks = [line.split()[1:] for line in lines]
    for day in zip(*weeks, strict=True):
        assert sorted(day) == ["early", "early", "late", "night", "off", "off"]
    for week in weeks:
        assert week.count("off") >= 2
        assert not re.search("night (early|late)", " ".join(week))
    assert verdict == "OPTIMUM: the wishes that are not met weigh 3."  # Only two are off a day.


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
