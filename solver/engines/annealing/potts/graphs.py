"""The mean field of a colouring: u_ia = Σ log(1 - v_ja) over neighbours j, or -Σ v_ja in ANN."""

import math

import numpy as np

from solver.arrays import Float32s, Int32s
from solver.engines.annealing.potts.neurons import Neurons, add_energy, settle
from solver.kernels.jit import inline, kernel
from solver.kernels.vectors import WIDTH, Vector, like, load, store, total
from solver.layouts.adjacency import Adjacency, around
from solver.problems.score import Score

MAX_SLOTS = 2**26  # Vertices times colours. A slot takes 12 bytes.


class GraphField:
    minimised = False

    def __init__(self, graph: Adjacency, palette: int) -> None:
        self.graph = graph
        self.sizes = np.full(graph.vertices, palette)
        self.ticks = 30 + 15.0 * palette + graph.degrees * (4 + palette / 8)
        mean_degree = len(graph.neighbours) / max(graph.vertices, 1)
        self.coupling = mean_degree / max(palette * (palette - 1), 1)

    def update(self, neurons: Neurons, first: int, last: int, temperature: float) -> float:
        return _update(self.graph, neurons, first, last, temperature)

    def score(self, values: Int32s) -> Score:
        return Score(_broken(self.graph, values))

    def energy(self, neurons: Neurons) -> float:
        return _energy(self.graph, neurons)


@kernel
def _update(graph: Adjacency, neurons: Neurons, first: int, last: int, temperature: float) -> float:
    table, moved = neurons.field_table, 0.0
    for vertex in range(first, last):
        for row in range(len(table)):
            field = like(table, 0.0)
            for other in around(graph, vertex):
                field += _vector_of(neurons, neurons.repulsions, other, row)
            store(table, row, field)
        moved = max(moved, settle(neurons, vertex, temperature))
    return moved


@kernel
def _broken(graph: Adjacency, colours: Int32s) -> int:
    ends = 0
    for vertex in range(len(colours)):
        for other in around(graph, vertex):
            ends += colours[other] == colours[vertex]
    return ends // 2


@kernel
def _energy(graph: Adjacency, neurons: Neurons) -> float:
    table, palette = neurons.field_table, neurons.starts[-1] // max(len(neurons.values), 1)
    energy, holding = 0.0, 1.0
    for vertex in range(len(neurons.values)):
        for a in range(len(neurons.fields)):
            neurons.fields[a] = neurons.chances[vertex * palette + a] if a < palette else 0
        for other in around(graph, vertex):
            if other < vertex:
                same = like(table, 0.0)
                for row in range(len(table)):
                    same += load(table, row) * _vector_of(neurons, neurons.chances, other, row)
                energy, holding = add_energy(neurons.informed, energy, holding, total(same))
    return energy - math.log(holding)


@inline
def _vector_of(neurons: Neurons, slots: Float32s, vertex: int, row: int) -> Vector:
    """WIDTH of a vertex's slots. Lanes past its last colour hold the next vertex's."""
    first = np.uint64(neurons.starts[vertex] + row * WIDTH)
    return like(neurons.field_table, slots[first:])
