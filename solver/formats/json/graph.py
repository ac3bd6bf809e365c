"""Graphs as JSON: `edges` as pairs of vertices, which count from 1."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from solver.errors import InputError, excerpt
from solver.formats.dimacs.col import check_edges
from solver.formats.json.places import as_integer, is_list
from solver.formats.reading import Doubt, Reading, past_limit
from solver.limits import Limits
from solver.problems import Graph

EXAMPLE = '{"edges": [[1, 2], [2, 3]], "vertices": 3}'


def read_edges(document: Mapping[str, Any], limits: Limits) -> Reading:
    listed, declared = document["edges"], _read_count(document.get("vertices"), limits)
    if isinstance(listed, np.ndarray):
        listed = listed.tolist()
    if not is_list(listed):
        raise InputError(f"`edges` is {excerpt(listed)}. Give a list, as in {EXAMPLE}.")
    check_edges(len(listed), limits)
    ends = np.array([_read_edge(m, edge, limits) for m, edge in enumerate(listed)], np.int32)
    ends = ends.reshape(-1, 2) - 1
    highest, is_loop = int(ends.max(initial=-1)) + 1, ends[:, 0] == ends[:, 1]
    warnings: list[str] = []
    if is_loop.any():
        first = is_loop.argmax()
        cause = f"`edges[{first}]` is a self-loop, which no colouring allows."
        warnings.append(Doubt(cause, "drop self-loops"))
    if declared is not None and declared < highest:
        warnings.append(f"`vertices` says {declared}, but the edges have {highest}.")
    graph = Graph.of(max(highest, declared or 0), ends[~is_loop])
    return Reading(graph, tuple(warnings))


def _read_count(written: object, limits: Limits) -> int | None:
    count = as_integer(written)
    if written is not None and (count is None or count < 0):
        raise InputError(f"`vertices` is {excerpt(written)}. Give a count, or leave it out.")
    if count and count > limits.max_variables:
        raise past_limit(f"`vertices` is {excerpt(count)}", limits, "max_variables")
    return count


def _read_edge(m: int, edge: object, limits: Limits) -> tuple[int, int]:
    one, other = map(as_integer, edge) if is_list(edge) and len(edge) == 2 else (None, None)
    if one is None or other is None or one < 1 or other < 1:
        raise InputError(
            f"`edges[{m}]` is {excerpt(edge)}. An edge is two vertices, counted from 1, as in "
            f"{EXAMPLE}."
        )
    if max(one, other) > limits.max_variables:
        raise past_limit(f"`edges[{m}]` is {excerpt(edge)}", limits, "max_variables")
    return one, other
