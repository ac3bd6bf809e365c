"""Searches number colours as they please. An answer gets the numbers of `initial` back."""

from itertools import count

import numpy as np

from solver.arrays import Int64s, Values
from solver.problems.question import Question


def named_as_initial(colours: Values, question: Question) -> Int64s:
    """The same classes of vertices. Those that share most with a given class get its colour."""
    assert question.initial
    vertices, given = question.initial
    used, classes = np.unique(colours, return_inverse=True)
    # Where the search has saved colours, the highest numbers go.
    offered = set(np.unique(given)[: question.colours or len(used)].tolist())
    pairs, overlaps = np.unique(classes[vertices] << 32 | given, return_counts=True)
    assumed = question.assumed
    names = dict(zip(classes[assumed.variables].tolist(), assumed.values.tolist(), strict=True))
    taken = set(names.values())
    for pair in pairs[np.argsort(-overlaps, kind="stable")].tolist():
        each, name = divmod(pair, 2**32)
        if each not in names and name in offered and name not in taken:
            names[each] = name
            taken.add(name)
    spare = (name for name in count() if name not in taken)
    in_order = [names[each] if each in names else next(spare) for each in range(len(used))]
    return np.array(in_order, np.int64)[classes]
