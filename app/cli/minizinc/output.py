"""Solutions and verdicts, as the FlatZinc specification has a solver print them."""

import json
from collections.abc import Mapping
from typing import Any

from solver.formats.flatzinc.items import Items, Output, Variable

STATISTICS = {
    "objective": "objective",
    "bound": "objectiveBound",
    "seconds": "solveTime",
    "engine": "engine",
    "proved_by": "provedBy",
}


class Printer:
    """A result is a mapping with the API's fields. Only `most` solutions are printed."""

    def __init__(self, items: Items, most: int) -> None:
        self._outputs, self._sign, self._goal = items.outputs, items.sign, items.objective
        self._most, self._count = most, 0
        self._best: Any = None

    @property
    def is_full(self) -> bool:
        return 0 < self._most <= self._count

    def improves(self, objective: float | None) -> bool:
        if objective is None:
            return False
        return self._best is None or bool(self._sign * objective < self._sign * self._best)

    def offer(self, result: Mapping[str, Any]) -> None:
        """Print its solution, if that is the first or a better one."""
        is_solved = result.get("status") in ("SATISFIABLE", "OPTIMUM")
        if is_solved and (not self._count or self.improves(result.get("objective"))):
            self.solution(result["values"], result.get("objective"))

    def solution(self, values: Mapping[str, Any], objective: int | None = None) -> None:
        if self.is_full:
            return
        if objective is not None and isinstance(self._goal, Variable):
            values = {**values, self._goal.name: objective}
        self._count, self._best = self._count + 1, objective
        lines = (f"{each.name} = {_value(each, values)};\n" for each in self._outputs)
        print("".join(lines) + "-" * 10, flush=True)

    def conclude(self, result: Mapping[str, Any], is_exact: bool, statistics: bool) -> None:
        """Where bounds had to be guessed, a search is not exact, and has proved nothing."""
        self.offer(result)
        status = result.get("status") if is_exact else None
        is_optimal = status == "OPTIMUM" and not self.improves(result.get("objective"))
        if status == "UNSATISFIABLE":
            print("=====UNSATISFIABLE=====")
        elif not self._count:
            print("=====UNKNOWN=====")
        elif is_optimal or (is_exact and result.get("complete")):
            print("=" * 10)
        if statistics:
            proofs = () if is_exact else ("bound", "proved_by")
            figures = {
                name: result.get(key) for key, name in STATISTICS.items() if key not in proofs
            }
            for name, figure in {"nSolutions": self._count, **figures}.items():
                if figure is not None:
                    print(f"%%%mzn-stat: {name}={json.dumps(figure)}")
            print("%%%mzn-stat-end")
        print(end="", flush=True)


def _value(output: Output, values: Mapping[str, Any]) -> str:
    listed = json.dumps([(bool if x.is_bool else int)(values[x.name]) for x in output.variables])
    if not output.index_sets:
        return listed[1:-1]
    index_sets = "".join(f"{each.start}..{each.stop - 1}, " for each in output.index_sets)
    return f"array{len(output.index_sets)}d({index_sets}{listed})"
