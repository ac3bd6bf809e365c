"""Quadratic problems and samples on the command line, here and on a service."""

import json

import pytest


@pytest.mark.parametrize("remote", [False, True])
def test_samples_are_printed_with_their_costs_and_pass_the_check(innsat, tmp_path, request, remote):
    problem, answer = tmp_path / "cut.txt", tmp_path / "answer.json"
    problem.write_text("3 3\n1 2 0.5\n2 3 0.25\n1 3 -4\n")
    flags = ["--kind", "maxcut", "--samples", 20, "--assume", "1=1", "--seed", 1]
    flags += ["--url", request.getfixturevalue("service").url] if remote else []
    printed = innsat("solve", problem, *flags).out
    assert 'c cost 0.75, occurrences 20\nv {"1": 1, "2": 0, "3": 1}\n' in printed
    answer.write_text(innsat("solve", problem, *flags, "--json").out)
    shown = json.loads(answer.read_text())
    assert (shown["objective"], shown["costs"], shown["occurrences"]) == (0.75, [0.75], [20])
    assert "scores 0.75" in innsat("check", problem, answer, "--kind", "maxcut").out
