"""Graphs and constraint problems, and plain ways to judge an answer to them."""

from itertools import combinations, product

import numpy as np

from solver.formats.json.csp import read_csp
from solver.layouts.tables import tables_of
from solver.problems import Graph


def graph_of(vertices, edges):
    rows = sorted({(min(edge), max(edge)) for edge in edges})
    return Graph(vertices, np.array(rows, np.int32).reshape(-1, 2))


def complete_graph(vertices):
    return graph_of(vertices, combinations(range(vertices), 2))


def cycle(vertices):
    return graph_of(vertices, [(i, (i + 1) % vertices) for i in range(vertices)])


def random_graph(vertices, density, seed, colours=None):
    """With `colours`, no edge joins two vertices that are equal modulo that number."""
    ends = np.argwhere(np.triu(np.random.default_rng(seed).random((vertices,) * 2) < density, 1))
    return graph_of(
        vertices, [(a, b) for a, b in ends.tolist() if not colours or (a - b) % colours]
    )


def mycielski(graph):
    """A graph that needs one more colour, but has no larger clique."""
    n, edges = graph.variables, graph.edges.tolist()
    shadows = [(a, n + b) for edge in edges for a, b in (edge, edge[::-1])]
    return graph_of(2 * n + 1, [*edges, *shadows, *((n + i, 2 * n) for i in range(n))])


def clashes(graph, colours):
    colours = np.asarray(colours)
    return int(np.count_nonzero(colours[graph.edges[:, 0]] == colours[graph.edges[:, 1]]))


def chromatic_number(graph):
    """By trying every partition of the vertices into independent sets."""
    edges = set(map(tuple, graph.edges.tolist()))
    partitions = [[]]
    for vertex in range(graph.variables):
        partitions = [
            [*colours, colour]
            for colours in partitions
            for colour in range(max(colours, default=-1) + 2)
            if all((other, vertex) not in edges for other, c in enumerate(colours) if c == colour)
        ]
    return min(len(set(colours)) for colours in partitions)


def csp_of(domains, *constraints):
    """Each constraint is (type, scope) or (type, scope, tuples). A scope is a sequence of names."""
    written = [
        dict(zip(("type", "scope", "tuples"), (kind, list(scope), *tuples), strict=False))
        for kind, scope, *tuples in constraints
    ]
    return read_csp({"domains": domains, "constraints": written}).problem


def ragged_csp(variables, constraints, seed):
    """Every type, over unequal domains, with repeated variables and tuples, and stray values."""
    rng = np.random.default_rng(seed)
    values = [0, 1, 2, "1", "x"]
    names = [f"v{i}" for i in range(variables)]
    domains = {
        name: [values[i] for i in rng.permutation(5)[: rng.integers(2, 5)]] for name in names
    }
    listed = []
    for kind in rng.choice(["all_different", "allowed", "forbidden"], constraints).tolist():
        scope = rng.choice(names, rng.integers(1, 4), replace=kind != "all_different").tolist()
        every = list(product(values, repeat=len(scope)))
        drawn = rng.integers(
            len(every), size=int(len(every) * (1.1 if kind == "allowed" else 0.45))
        )
        tuples = [] if kind == "all_different" else [[every[i] for i in drawn]]
        listed.append((kind, scope, *tuples))
    return csp_of(domains, *listed)


def as_csp(graph, colours):
    domains = {str(vertex): range(colours) for vertex in range(graph.variables)}
    return csp_of(domains, *(("all_different", map(str, edge)) for edge in graph.edges.tolist()))


def is_broken(constraint, values):
    row = tuple(values[variable] for variable in constraint.scope)
    if constraint.type == "all_different":
        return any(a == b for a, b in combinations(row, 2))
    return (row in constraint.tuples) == (constraint.type == "forbidden")


def broken(problem, values):
    """`values` has one for each variable, in order."""
    return sum(is_broken(constraint, values) for constraint in tables_of(problem))


def solutions(problem):
    """By trying every assignment."""
    return [values for values in product(*problem.domains) if not broken(problem, values)]
