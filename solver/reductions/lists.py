"""An assumption that lists values, as one that gives a single value.

The model gets a Boolean for each list, which is assumed, and a constraint that ties it to the
list. So every question treats the list as it does any assumption.
"""

from dataclasses import replace

import numpy as np

from solver.model.extending import with_booleans, with_counts
from solver.model.rebuilding import fix
from solver.problems import Csp
from solver.problems.domains import BOOL
from solver.problems.question import Choices


def with_lists(model: Csp, lists: tuple[Choices, ...]) -> Csp:
    """The new variables and constraints come after the model's own."""
    groups = [
        Choices(np.append(variables, model.variables + number), np.append(indices, 0))
        for number, (variables, indices) in enumerate(lists)
    ]
    dag = with_counts(with_booleans(model.dag, len(lists)), groups, 1, model.clauses)
    return replace(
        model,
        names=model.names + tuple(f"{model.names[each.variables[0]]} in list" for each in lists),
        domains=model.domains + (BOOL,) * len(lists),
        dag=fix(dag, {}),
        members=model.members.with_hard(len(lists)),
    )
