"""A clique is the reason why a graph needs more colours."""

from itertools import combinations

import numpy as np
import pytest

from solver import solve


@pytest.mark.parametrize(
    ("colours", "assume"), [(1, None), (2, None), (3, {"1": 1}), (14, None), (19, {"1": 2})]
)
def test_the_conflict_is_a_clique_of_one_vertex_more_than_the_colours(colours, assume):
    rng = np.random.default_rng(1)
    planted = set(combinations(sorted(rng.choice(range(1, 121), 20, False).tolist()), 2))
    edges = [e for e in combinations(range(1, 121), 2) if e in planted or rng.random() < 0.3]
    graph = {"edges": [list(edge) for edge in edges]}
    result = solve(graph, colors=colours, assume=assume, explain=True, seed=1)
    blamed = [edges[number - 1] for number in result.conflict["constraints"]]
    vertices = sorted({vertex for edge in blamed for vertex in edge})
    assert (len(vertices), blamed) == (colours + 1, list(combinations(vertices, 2)))
    assert (result.stop, result.conflict["minimal"]) == ("solved", True)
    assert not result.conflict["assumptions"]
