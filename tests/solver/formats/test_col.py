import gzip

import numpy as np
import pytest

from solver.errors import InputError, TooLarge
from solver.formats import read
from solver.limits import Limits

PATH = [[0, 1], [1, 2]]


@pytest.mark.parametrize(
    "content",
    [
        b"c a path\np edge 3 2\ne 1 2\ne 2 3\n",
        b"p col 3 2\r\ne 3 2\r\ne\t2\t1 c why\r\n\x1a",
        b"P EDGES 3 2\nE 1 2\nE 2 3",
        b"p edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        b"p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
    ],
    ids=["plain", "p col", "capitals", "listed twice", "counted once"],
)
def test_graphs_as_they_are_found(content):
    graph, warnings = read(content)
    assert (graph.variables, graph.edges.tolist(), warnings) == (3, PATH, ())


def test_isolated_vertices_are_kept():
    assert read(b"p edge 9 1\ne 1 2\n", strict=True).problem.variables == 9
    assert read(b"p edge 2 0\n", strict=True).problem.edges.shape == (0, 2)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (b"p edge 2 2\ne 1 2\ne 2 3\n", "says 2 vertices, but the file has 3"),
        (b"p edge 3 1\ne 1 2\ne 2 3\n", "says 1 edge, but the file has 2"),
        (b"p edge 3 2\nn 1 40\ne 1 2\ne 2 3\n", "vertex weights"),
        (b"e 1 2\ne 2 3\n", "no header"),
    ],
)
def test_warnings(content, warning):
    graph, (given,) = read(content)
    assert (graph.variables, graph.edges.tolist()) == (3, PATH)
    assert warning in given


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"p edge 3 3\ne 1 2\ne 2 2\ne 2 3\n", "Line 3: the graph has 1 self-loop"),
        (b"p edge 3 4\ne 1 2\ne 2 3\n", "says 4 edges, but the file has 2"),
        (b"p edge 30 2\ne 1 2\ne 2 3", "Line 3: the last edge has no line end"),
    ],
)
def test_doubts(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
    assert read(content, lenient=True).problem.edges.tolist() == PATH


@pytest.mark.parametrize("line", [b"e 0 1", b"e 1", b"e 1 2 5", b"e 1 -2", b"e a b", b"1 2"])
def test_a_line_that_is_no_edge(line):
    with pytest.raises(InputError, match=f"'{line.decode()}' is not an edge") as refusal:
        read(b"p edge 3 2\ne 1 2\n%b\ne 2 3\n" % line)
    assert refusal.value.line == 3


def test_a_vertex_past_the_limit():
    with pytest.raises(TooLarge, match="Line 2"):
        read(b"p edge 3 1\ne 1 99999999999999999999999\n")


def binary_graph(vertices, edges):
    matrix = np.zeros((vertices, vertices), bool)
    for low, high in edges:
        matrix[high, low] = True
    preamble = b"c made up\np edge %d %d\n" % (vertices, len(edges))
    rows = b"".join(np.packbits(row[: i + 1]).tobytes() for i, row in enumerate(matrix))
    return b"%d\n%b%b" % (len(preamble), preamble, rows)


@pytest.mark.parametrize("vertices", [0, 1, 3, 8, 9, 70])
def test_a_binary_graph_is_read(vertices):
    chosen = np.random.default_rng(vertices).random((vertices, vertices)) < 0.5
    edges = np.argwhere(np.triu(chosen, 1)).tolist()
    graph = read(gzip.compress(binary_graph(vertices, edges)), strict=True).problem
    assert (graph.variables, graph.edges.tolist()) == (vertices, edges)


def test_a_faulty_binary_graph():
    triangle = b"18\nc tiny\np edge 3 3\n\x00\x80\xc0"
    assert read(triangle).problem.edges.tolist() == [[0, 1], [0, 2], [1, 2]]
    assert "1 self-loop" in read(triangle[:-1] + b"\xe0", lenient=True).warnings[0]
    for damaged in triangle[:-1], triangle + b"\0", triangle[:-1] + b"\xc1":
        with pytest.raises(InputError, match="binary graph"):
            read(damaged)
    with pytest.raises(TooLarge, match="too many edges"):
        read(triangle, limits=Limits(max_literals=5))
