"""A changed problem is the very problem that an upload of the edited file would be."""

import pytest

import solver
from solver.errors import InputError, TooLarge
from solver.formats import write
from solver.formats.storage import identify

CNF = {"clauses": [[1, 2], [-1], [2, -3]], "names": ["a", "b"]}
WCNF = {"hard": [[1, 2]], "soft": [[3, [-1]], [4, [-2]]]}
PATH = {"edges": [[2, 3], [1, 2]]}
REST = {
    "name": "rest",
    "for": "p in staff for d in range(days - 1)",
    "rule": "on[p][d] + on[p][d + 1] <= 1",
}
COVER = {"name": "day cover", "for": "d in range(days)", "rule": "any(on[p][d] for p in staff)"}
MODEL = {
    "data": {"staff": ["ann", "bob"], "days": 3, "wage": 1.5},
    "domains": {"on": {"index": ["staff", "range(days)"], "domain": "bool"}},
    "constraints": [REST, COVER, {"rule": "on['ann'][0]", "weight": 2}],
    "minimize": "wage * sum(on[p][d] for p in staff for d in range(days))",
}
OPB = b"min: +2 x1 +3 ~x2 x3 ;\n@low +1 x1 +1 x2 >= 1 ;\n+1 x1 ~x3 +2 x2 = 1 ;\n@top +1 x3 <= 0 ;\n"
WBO = b"soft: 6 ;\n[4] +1 x1 >= 1 ;\n[5] +1 x2 >= 1 ;\n+1 x1 +1 x2 <= 1 ;\n"


def changed(problem, **change):
    """It must also read back from its download."""
    found = solver.read(problem, **change).problem
    download = b"".join(write.dimacs(found, names=True))
    assert identify(solver.read(download).problem) == identify(found)
    return found


@pytest.mark.parametrize(
    ("old", "change", "new"),
    [
        (CNF, {"add": {"clauses": [[4]]}}, CNF | {"clauses": [*CNF["clauses"], [4]]}),
        (
            MODEL,
            {"add": {"data": {"days": 2}}, "data": {"days": 4}},
            MODEL | {"data": MODEL["data"] | {"days": 4}},
        ),
        (CNF, {"drop": "1 3"}, CNF | {"clauses": [[-1]], "variables": 3}),
        (CNF, {"add": {"names": {"4": "d"}}}, CNF | {"names": ["a", "b", None, "d"]}),
        (
            CNF,
            {"drop": [2], "add": '{"hard": [[3]], "soft": [[5, [1]]]}'},
            {"hard": [[1, 2], [2, -3], [3]], "soft": [[5, [1]]], "names": ["a", "b"]},
        ),
        (WCNF, {"drop": 2, "add": {"soft": [[1, [1]]]}}, WCNF | {"soft": [[4, [-2]], [1, [1]]]}),
        (WCNF, {"drop": [2, 3], "add": {"clauses": [[2]]}}, {"hard": [[1, 2], [2]]}),
        (PATH, {"add": {"edges": [[4, 1], [2, 1]]}}, {"edges": [[1, 2], [2, 3], [1, 4]]}),
        (PATH, {"drop": [1]}, {"edges": [[2, 3]]}),
        (MODEL, {"data": {"days": 4}}, MODEL | {"data": MODEL["data"] | {"days": 4}}),
        (MODEL, {"drop": "day cover 2"}, MODEL | {"constraints": [REST]}),
        (
            MODEL,
            {"drop": ["rest"], "add": {"constraints": [REST], "maximize": "on['bob'][0]"}},
            MODEL
            | {"constraints": [*MODEL["constraints"][1:], REST]}
            | {"minimize": None, "maximize": "on['bob'][0]"},
        ),
        (OPB, {"drop": "low 1"}, b"min: +2 x1 +3 ~x2 x3 ;\n@top +1 x3 <= 0 ;\n"),
        (WBO, {"drop": [0, 3]}, b"* #variable= 2\nsoft: ;\n[5] +1 x2 >= 1 ;\n+1 x1 +1 x2 <= 1 ;\n"),
    ],
)
def test_a_change_gives_the_edited_problem(old, change, new):
    parent = solver.read(old).problem
    before = identify(parent)
    assert identify(changed(parent, **change)) == identify(solver.read(new).problem)
    assert identify(parent) == before


def labels(model):
    return [model.label(member) for member in range(model.clauses)]


def test_one_member_is_dropped_and_stays_dropped_with_new_data():
    model = changed(MODEL, drop=["rest[ann][1]", "day cover[0]"])
    left = ["rest[ann][0]", "rest[bob][0]", "rest[bob][1]", "day cover[1]", "day cover[2]", 2]
    assert labels(model) == left
    assert solver.solve(model, assume="on[ann][1]=true on[ann][2]=true").objective == 5
    asked = {"assume": "on[bob][1]=true on[bob][2]=true", "explain": True}
    assert solver.solve(model, **asked).conflict["constraints"] == ["rest[bob][1]"]
    later = changed(model, data={"staff": ["cy", "ann"]}, drop="rest[ann][0]")
    assert labels(later)[:3] == ["rest[cy][0]", "rest[cy][1]", "day cover[1]"]


@pytest.mark.parametrize("file", [OPB, WBO])
def test_a_pseudo_boolean_model_keeps_its_meaning_when_it_is_added_to(file):
    old, new = solver.read(file).problem, changed(file, add={"constraints": [{"rule": "x1 >= 0"}]})
    assert labels(new)[:-1] == labels(old)
    for number in range(2**old.variables):
        assume = {name: bool(number >> at & 1) for at, name in enumerate(old.names)}
        before, after = (solver.solve(each, assume=assume) for each in (old, new))
        assert (before.status, before.objective) == (after.status, after.objective)


@pytest.mark.parametrize(
    ("problem", "change", "cause"),
    [
        (CNF, {"drop": [4]}, "from 1 to 3"),
        (CNF, {"drop": [True]}, "whole numbers and names"),
        (CNF, {"add": {"clause": [[1]]}}, "Did you mean 'clauses'"),
        (CNF, {"add": [[1]]}, "should be an object"),
        (CNF, {"add": "{"}, "should be a JSON object"),
        (CNF, {"add": {"clauses": [[1, "x"]]}}, r"In `add`: `clauses\[0\]\[1\]`"),
        (CNF, {"add": {"names": {"3": "a"}}}, "second variable the name 'a'"),
        (CNF, {"data": {"days": 1}}, "Only a model"),
        (WCNF, {"add": {"soft": [[2**63 - 5, [1]]]}}, "Scale them down"),
        (PATH, {"add": {"edges": [[1, 1]]}}, "self-loop"),
        (MODEL, {"drop": ["rset"]}, "Did you mean 'rest'"),
        (MODEL, {"drop": ["rest[anne][1]"]}, r"Did you mean 'rest\[ann\]\[1\]'"),
        (MODEL, {"drop": [3]}, "not a constraint|objective"),
        (MODEL, {"data": {"dayz": 1}}, "Did you mean 'days'"),
        (MODEL, {"add": {"constraints": {"rule": "1"}}}, "should be a list"),
        (MODEL, {"add": {"constraints": [{"rule": "of"}]}}, r"In `add`: constraints\[0\]"),
        ({"qubo": [[0, 0, 1]]}, {"drop": [1]}, "cannot be changed"),
    ],
)
def test_a_faulty_change_is_refused(problem, change, cause):
    with pytest.raises(InputError, match=cause):
        solver.read(problem, **change)


@pytest.mark.parametrize(
    ("problem", "add"), [(CNF, {"clauses": [[1]]}), (PATH, {"edges": [[1, 3]]})]
)
def test_the_limits_hold_for_the_whole(problem, add):
    with pytest.raises(TooLarge, match="With `add`"):
        solver.read(problem, add=add, limits=solver.Limits(max_literals=5))


def test_a_dropped_soft_row_no_longer_counts_against_the_limit_on_the_cost():
    neither = {"constraints": [{"rule": "not x1 and not x2"}]}
    added = solver.read(WBO, add=neither).problem
    assert solver.solve(added).status == "UNSATISFIABLE"
    for result in solver.solve(WBO, drop=[1], add=neither), solver.solve(added, drop=[1]):
        assert (result.status, result.cost) == ("OPTIMUM", 4)
    assert solver.solve(solver.read(added, drop=[0]).problem, drop=[0]).status == "SATISFIABLE"


@pytest.mark.parametrize(("drop", "left"), [("1", ["2", 1]), ([1], ["2", 1]), (2, ["1", "2"])])
def test_a_number_means_a_name_before_the_place_of_a_named_constraint(drop, left):
    rules = [{"name": "1", "rule": "x"}, {"name": "2", "rule": "x"}, {"rule": "x"}]
    assert labels(changed({"domains": {"x": "bool"}, "constraints": rules}, drop=drop)) == left
