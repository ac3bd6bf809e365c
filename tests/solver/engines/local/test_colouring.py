"""Each colouring search by itself, since in `auto` one could hide another's fault."""

import networkx
import numpy as np
import pytest

from solver.check import assignments as check
from solver.engines.local.colouring import tabucol
from solver.engines.local.colouring.clique import find_clique
from solver.engines.local.colouring.dsatur import dsatur
from solver.engines.local.colouring.head import cross, evolve, likeness
from solver.engines.local.colouring.partial import displace_with_restarts
from solver.layouts.adjacency import Adjacency, peel
from solver.layouts.colourings import count_colours
from solver.portfolios.graph import begin, decide
from solver.reductions.palette import Palettes
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import limited
from tests.support.constraints import clashes, cycle, graph_of, random_graph


def adjacency(graph):
    return Adjacency.of(graph.variables, graph.edges)


def as_networkx(graph):
    peer = networkx.empty_graph(graph.variables)
    peer.add_edges_from(graph.edges.tolist())
    return peer


def begun(graph, colours=None):
    palettes = Palettes(graph, colours, Run(Findings(colours or 0), np.random.default_rng(1)))
    list(begin(palettes))
    return palettes


def test_peeling_finds_the_cores():
    graph = random_graph(80, 0.06, seed=1)
    order, depths = peel(adjacency(graph))
    assert dict(zip(order, depths, strict=True)) == networkx.core_number(as_networkx(graph))
    assert depths.tolist() == sorted(depths, reverse=True)
    core = Palettes(graph, None, Run(Findings(), None)).of_size(3).graph
    expected = networkx.k_core(as_networkx(graph), 3)
    assert 0 < core.vertices < graph.variables
    assert set(map(frozenset, order[core.edges()])) == set(map(frozenset, expected.edges))


def test_dsatur_is_proper_and_exact_on_bipartite_graphs():
    for seed in range(10):
        graph, bipartite = random_graph(50, 0.5, seed), random_graph(51, 0.1, seed, colours=2)
        assert clashes(graph, dsatur(adjacency(graph))) == 0
        colours = dsatur(adjacency(bipartite))
        assert (clashes(bipartite, colours), count_colours(colours)) == (0, 2)


@pytest.mark.parametrize("asked", [None, 6])
@pytest.mark.parametrize("attempt", [evolve, displace_with_restarts, decide])
def test_each_search_finds_a_hidden_colouring(attempt, asked):
    hard = random_graph(70, 0.36, seed=1, colours=6)
    fringe = [(70 + i, other) for i in range(20) for other in (i, i + 30, 69 + i)]
    graph = graph_of(90, [*hard.edges.tolist(), *fringe])
    palettes = begun(graph, asked)
    palettes.run.bound("clique", 6)
    findings = palettes.run.source[0].findings
    assert not findings.settled
    for _ in limited(palettes.follow(attempt), 10e9):
        assert check.score(graph, findings.best.values) == findings.best.score
        if findings.settled:
            break
    assert findings.best.score == (0, 6)


@pytest.mark.parametrize("colours", [1, 2, 7, 16, 19])
def test_tabu_search_counts_its_clashes_truly(colours):
    palette = begun(random_graph(200, 0.5, seed=1), colours).of_size(colours)
    search = tabucol.improve(
        palette, palette.palettes.run.reduced(palette), np.zeros(200, np.int32), 3000
    )
    with pytest.raises(StopIteration) as ending:
        while True:
            next(search)
    best, fewest = ending.value.value
    assert best.max() < colours
    assert fewest == clashes(graph_of(200, palette.graph.edges().tolist()), best)
    assert fewest <= palette.graph.edge_count / colours


def test_a_hub_too_large_for_the_tabu_table_is_left_to_other_searches():
    rim = tabucol.BARRED + 1
    wheel = graph_of(rim + 1, [*cycle(rim).edges.tolist(), *((rim, i) for i in range(rim))])
    assert list(begun(wheel, 3).follow(evolve)) == []


def test_a_child_takes_the_largest_class_of_each_parent_in_turn():
    mother, father = np.array([[1, 1, 1, 1, 0, 0, 2, 2, 2], [0, 0, 0, 2, 2, 2, 2, 1, 0]], np.int32)
    child = cross(mother, father, 3, np.random.default_rng(1))
    assert child.tolist() == [0, 0, 0, 0, 1, 1, 1, 2, 2]
    assert likeness(mother, 2 - mother, 3) == 1 > likeness(mother, father, 3)


@pytest.mark.parametrize("seed", range(4))
def test_the_largest_clique_is_found_and_no_larger_one(seed):
    graph = random_graph(60, 0.5, seed)
    palettes = begun(graph)
    list(limited(palettes.follow(find_clique), 20e6))
    largest = max(map(len, networkx.find_cliques(as_networkx(graph))))
    assert palettes.run.findings.bound == len(palettes.clique) == largest
