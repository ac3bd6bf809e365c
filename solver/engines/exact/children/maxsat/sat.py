"""An incremental SAT solver that counts its work in ticks."""

from collections.abc import Iterable
from typing import Any

# Ticks, fitted to the time that the search took on MaxSAT Evaluation problems.
PER_CALL, PER_PROBE, PER_CLAUSE, PER_LITERAL = 15_000, 4_000, 2_000, 80
PER_PROPAGATION, PER_CONFLICT = 120, 25_000


class Sat:
    def __init__(self, solver: Any) -> None:
        """`solver` is one of python-sat's."""
        self.solver = solver
        self.ticks = 0.0
        self._search_ticks = 0

    def add(self, clauses: Iterable[list[int]]) -> None:
        for clause in clauses:
            self.solver.add_clause(clause)
            self.ticks += PER_CLAUSE + PER_LITERAL * len(clause)

    def solve(self, assumptions: list[int], conflicts: int) -> bool | None:
        """Gives None if the conflicts run out."""
        self.solver.conf_budget(conflicts)
        satisfiable: bool | None = self.solver.solve_limited(assumptions)
        counts, before = self.solver.accum_stats(), self._search_ticks
        self._search_ticks = (
            PER_PROPAGATION * counts["propagations"] + PER_CONFLICT * counts["conflicts"]
        )
        self.ticks += (
            PER_CALL + PER_LITERAL * len(assumptions) + max(self._search_ticks - before, 0)
        )
        return satisfiable

    def core(self) -> list[int]:
        return self.solver.get_core() or []

    def model(self) -> list[int]:
        model: list[int] = self.solver.get_model() or []
        self.ticks += PER_LITERAL * len(model)
        return model

    def implied(self, literal: int) -> list[int] | None:
        """What unit propagation draws from a literal, or None if that is a contradiction."""
        possible, implied = self.solver.propagate([literal])
        self.ticks += PER_PROBE + (PER_LITERAL + PER_PROPAGATION) * len(implied)
        self._search_ticks += PER_PROPAGATION * len(implied)  # The solver counts these too.
        return implied if possible else None
