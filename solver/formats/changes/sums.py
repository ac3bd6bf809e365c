"""Change a model that came as OPB. It stays OPB while rows are only dropped."""

from itertools import pairwise
from typing import Any

import numpy as np

from solver.formats.opb.model import model_of
from solver.problems import HARD, Csp, Formula
from solver.problems.sums import NO_MAX, NO_MIN, Sums


def without_rows(model: Csp, dropped: set[int]) -> Csp:
    """The place after the last row is that of the limit on the cost."""
    sums = model.source
    assert isinstance(sums, Sums)
    kept = ~np.isin(np.arange(len(sums.weights)), list(dropped))
    lengths = np.diff(sums.starts)
    terms = np.repeat([*kept, True], [*lengths, len(sums.columns) - sums.starts[-1]])
    left = sums._replace(
        starts=np.cumulative_sum(lengths[kept], include_initial=True),
        columns=sums.columns[terms],
        coefficients=sums.coefficients[terms],
        mins=sums.mins[kept],
        maxes=sums.maxes[kept],
        weights=sums.weights[kept],
        max_cost=None if len(kept) in dropped else sums.max_cost,
    )
    left, names = _without_idle_products(left), model.members.names
    rows = enumerate(np.flatnonzero([*kept, left.max_cost is not None]).tolist())
    return model_of(model.names, left, {new: names[old] for new, old in rows if old in names})


def _without_idle_products(sums: Sums) -> Sums:
    """The others are numbered as the reader would: by their first use, from the objective on."""
    variables, products = sums.products.variables, list(sums.products)
    in_order = np.roll(sums.columns, -sums.starts[-1])
    used = list(dict.fromkeys(in_order[in_order >= variables].tolist()))
    numbers = np.arange(variables + len(products), dtype=np.int32)
    numbers[used] = variables + np.arange(len(used))
    kept = Formula.of([products[column - variables] for column in used], variables)
    return sums._replace(columns=numbers[sums.columns], products=kept)


def as_document(model: Csp) -> dict[str, Any]:
    """The same model as JSON, with its constraints in the same places."""
    sums = model.source
    assert isinstance(sums, Sums)
    spellings = [f"var({name!r})" for name in model.names]
    for product in sums.products:
        factors = ("not " * (each < 0) + spellings[abs(each) - 1] for each in product)
        spellings.append(f"({' and '.join(factors)})")
    pairs = zip(sums.coefficients.tolist(), sums.columns.tolist(), strict=True)
    terms = [f"{coefficient} * {spellings[column]}" for coefficient, column in pairs]
    ends = pairwise([*sums.starts.tolist(), len(terms)])
    *rows, objective = (" + ".join(terms[start:end]) or "0" for start, end in ends)
    constraints: list[dict[str, Any]] = []
    limits = sums.mins.tolist(), sums.maxes.tolist(), sums.weights.tolist()
    for row, least, most, weight in zip(rows, *limits, strict=True):
        limit = f"<= {most}" if least == NO_MIN else f"{'>' if most == NO_MAX else '='}= {least}"
        constraints.append(
            {"rule": f"{row} {limit}"} | ({} if weight == HARD else {"weight": weight})
        )
    if sums.max_cost is not None:
        constraints.append({"rule": f"{_cost(constraints) or 0} <= {sums.max_cost}"})
    for place, name in model.members.names.items():
        constraints[place]["name"] = name
    document = {"domains": dict.fromkeys(model.names, "bool"), "constraints": constraints}
    goal = "minimize" if sums.sign > 0 else "maximize"
    return document | ({goal: f"{objective} + {sums.constant}"} if sums.sign else {})


def without_constraints(constraints: list[Any], dropped: set[int]) -> list[Any]:
    """A soft row that came from a WBO also leaves the limit on the cost, as written above."""
    kept: list[Any] = []
    cost_so_far = ""
    for place, each in enumerate(constraints):
        cost, _, most = each.get("rule", "").rpartition(" <= ")
        if place not in dropped:
            is_limit = cost and cost == cost_so_far
            kept.append(each | {"rule": f"{_cost(kept) or 0} <= {most}"} if is_limit else each)
        if term := _cost([each]):
            cost_so_far += f" + {term}" if cost_so_far else term
    return kept


def _cost(constraints: list[Any]) -> str:
    soft = (each for each in constraints if each.keys() >= {"weight", "rule"})
    return " + ".join(f"{each['weight']} * (not {each['rule']})" for each in soft)
