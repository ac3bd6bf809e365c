"""TabuCol (Hertz and de Werra, 1987): recolour the clashing vertex that gains most.

`table[i, c]` counts the neighbours of vertex i that have colour c. Its top bits mark i's own colour
and those that it may not go back to yet, so that its best permitted move is a plain minimum.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int32s, Records, UInt64s
from solver.kernels import index_set, random
from solver.kernels.index_set import IndexSet
from solver.kernels.jit import inline, kernel
from solver.kernels.maths import minimum
from solver.kernels.primitives import WIDTHS
from solver.kernels.vectors import aligned_zeros, least, load
from solver.layouts.adjacency import Adjacency, around
from solver.problems.trace import new_rows
from solver.reductions.palette import Palette
from solver.run.run import Run
from solver.run.search import MAX_SWEEPS_PER_SLICE, SLICE, Computing

Table: TypeAlias = NDArray[np.uint16]

OWN, BARRED = 2**15, 2**14
WIDTH = WIDTHS[np.uint16]  # Rows are padded to whole vectors with barred cells.
MAX_CELLS = 2**27  # Each cell of the table takes two bytes.
MAX_SCANNED = 256  # Clashing vertices looked at for one move.
TENURE = 10
WHEEL = 512  # Longer than any tenure.
NONE = -1

CLOCK = np.dtype([(name, np.int64) for name in ("move", "clashes", "fewest", "unsaved")])


class State(NamedTuple):
    colours: Int32s
    best: Int32s
    table: Table
    clashing: IndexSet
    # A timing wheel. The move made at time t bars `left[t]`, a vertex and its old colour.
    # `due[t]` is the first move whose bar lifts at time t, and `also_due` links the others.
    left: Int32s
    due: Int32s
    also_due: Int32s
    clock: Records
    random: UInt64s


def fits(palette: Palette) -> bool:
    """Whether the table is of a bearable size, and its counts stay clear of its marks."""
    cells = palette.graph.vertices * (palette.size + WIDTH)
    return bool(cells <= MAX_CELLS and palette.graph.degrees.max(initial=0) < BARRED)


def improve(
    palette: Palette, run: Run, colours: Int32s, moves: int
) -> Computing[tuple[Int32s, int]]:
    """Search from `colours`. Returns the last of the best colourings met, and its clashes."""
    graph, vertices = palette.graph, palette.graph.vertices
    table = aligned_zeros((vertices, -(-palette.size // WIDTH) * WIDTH), np.uint16)
    table[:, palette.size :] = BARRED
    own = np.empty(vertices, np.int32)
    _count(graph, colours, table, own)
    clashes = own.sum() // 2
    state = State(
        colours=colours.copy(),
        best=colours.copy(),
        table=table,
        clashing=IndexSet.where(own > 0),
        left=np.zeros((WHEEL, 2), np.int32),
        due=np.full(WHEEL, NONE, np.int32),
        also_due=np.zeros(WHEEL, np.int32),
        clock=np.array([(0, clashes, clashes, False)], CLOCK),
        random=random.new_state(run.rng),
    )
    clock, setup = state.clock[0], 150_000 + len(graph.neighbours) + table.size
    while True:
        rows = new_rows(min(moves // vertices + 1, MAX_SWEEPS_PER_SLICE))
        sweeps, ticks = _search(graph, state, moves, rows)
        run.offer("tabu", state.best, clock["fewest"])
        run.record("tabu", rows[:sweeps])
        yield ticks + setup
        setup = 0
        if clock["move"] == moves or not clock["fewest"]:
            return state.best, int(clock["fewest"])


@kernel
def _count(graph: Adjacency, colours: Int32s, table: Table, own: Int32s) -> None:
    for vertex in range(len(colours)):
        for other in around(graph, vertex):
            table[other, np.uint32(colours[vertex])] += 1
    for vertex in range(len(colours)):
        own[vertex] = table[vertex, colours[vertex]]
        table[vertex, colours[vertex]] += OWN


@kernel
def _search(graph: Adjacency, state: State, moves: int, rows: Records) -> tuple[int, float]:
    clock, vertices = state.clock[0], len(state.colours)
    sweeps, ticks = 0, 0.0
    sweep_ends = (clock["move"] // vertices + 1) * vertices
    while clock["clashes"] and clock["move"] < moves and ticks < SLICE and sweeps < len(rows):
        clock["move"] += 1
        now = clock["move"] % WHEEL
        _lift_bars(state, now)
        scanned = min(state.clashing.size[0], MAX_SCANNED)
        vertex = _choose_vertex(state, scanned)
        change = _change(state, vertex)
        ticks += 80 + scanned * (2 + state.table.shape[1] / WIDTH)
        if change < BARRED:
            if change > 0 and clock["unsaved"]:
                ticks += _save(state)
            # Galinier and Hao's tenure.
            wait = 1 + np.int64(random.below(state.random, TENURE)) + 3 * scanned // 5
            _bar(state, vertex, now, (now + wait) % WHEEL)
            ticks += _recolour(graph, state, vertex, _choose_colour(state, vertex))
            clock["clashes"] += change
            if clock["clashes"] <= clock["fewest"]:
                clock["fewest"], clock["unsaved"] = clock["clashes"], True
        if clock["move"] == sweep_ends or not clock["clashes"]:
            rows[sweeps]["unsatisfied"], rows[sweeps]["best"] = clock["clashes"], clock["fewest"]
            sweeps += 1
            sweep_ends += vertices
    if clock["unsaved"]:
        _save(state)
    return sweeps, ticks


@inline
def _bar(state: State, vertex: int, now: int, until: int) -> None:
    state.left[now, 0], state.left[now, 1] = vertex, state.colours[vertex]
    state.also_due[now], state.due[until] = state.due[until], now


@inline
def _lift_bars(state: State, now: int) -> None:
    move, state.due[now] = state.due[now], NONE
    while move != NONE:
        state.table[state.left[move, 0], state.left[move, 1]] -= BARRED
        move = state.also_due[move]


@inline
def _change(state: State, vertex: int) -> int:
    """What a vertex's best move adds to the clashes: BARRED or more where it has no move."""
    fewest = _row_minimum(state.table, vertex)
    own: int = state.table[vertex, np.uint32(state.colours[vertex])]
    return fewest + (fewest & BARRED) - (own - OWN)


@inline
def _ranked(score: int, item: int, salt: Any) -> int:
    """A key that orders items by score and then at random, with the item in its low 32 bits."""
    noise: int = (item + 1) * salt >> 52 & 0xFFF
    return score * 2**44 | noise << 32 | item


@inline
def _choose_vertex(state: State, scanned: int) -> int:
    first = np.int64(random.below(state.random, state.clashing.size[0] - scanned + 1))
    lowest, salt = 2**62, np.int64(random.bits(state.random))
    for at in range(first, first + scanned):
        vertex = state.clashing.members[np.uint64(at)]
        lowest = min(lowest, _ranked(_change(state, vertex), vertex, salt))
    return lowest & 0xFFFFFFFF


@inline
def _choose_colour(state: State, vertex: int) -> int:
    lowest, salt = 2**62, np.int64(random.bits(state.random))
    for colour in range(state.table.shape[1]):
        lowest = min(lowest, _ranked(state.table[vertex, colour], colour, salt))
    return lowest & 0xFFFFFFFF


@inline
def _recolour(graph: Adjacency, state: State, vertex: int, new: int) -> float:
    old: Any = np.uint32(state.colours[vertex])
    state.colours[vertex] = new
    if not state.table[vertex, new]:
        index_set.remove(state.clashing, vertex)
    state.table[vertex, old] ^= OWN | BARRED
    state.table[vertex, new] ^= OWN
    others = around(graph, vertex)
    # Four are read before any is written, so that no load waits on a store.
    for at in range(len(others) // 4):
        a, b, c, d = others[4 * at], others[4 * at + 1], others[4 * at + 2], others[4 * at + 3]
        _tell(state, a, old, new)
        _tell(state, b, old, new)
        _tell(state, c, old, new)
        _tell(state, d, old, new)
    for other in others[len(others) // 4 * 4 :]:
        _tell(state, other, old, new)
    return 1.0 * len(others)


@inline
def _tell(state: State, vertex: int, old: int, new: int) -> None:
    """Tell a vertex that a neighbour has changed colour."""
    left, joined = np.uint16(state.table[vertex, old] - 1), np.uint16(state.table[vertex, new] + 1)
    state.table[vertex, old], state.table[vertex, new] = left, joined
    if left == OWN:
        index_set.remove(state.clashing, vertex)
    if joined == OWN + 1:
        index_set.add(state.clashing, vertex)


@inline
def _save(state: State) -> float:
    """Copy the colouring only when the search is about to leave it for a worse one."""
    for vertex in range(len(state.colours)):
        state.best[vertex] = state.colours[vertex]
    state.clock[0]["unsaved"] = False
    return 0.1 * len(state.colours)


@inline
def _row_minimum(table: Table, vertex: int) -> int:
    """`table[vertex].min()`, a vector at a time. LLVM would not vectorise so short a loop."""
    vectors = np.uint64(table.shape[1]) // np.uint64(WIDTH)
    first = np.uint64(vertex) * vectors
    lowest = load(table, first)
    for at in range(np.uint64(1), vectors):
        lowest = minimum(load(table, first + at), lowest)
    fewest: int = least(lowest)
    return fewest
