"""Models: variables with finite domains, hard and soft constraints, and perhaps an objective."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int32s, Values
from solver.problems.base import BaseProblem, Parts
from solver.problems.domains import Domain, Value, as_json, from_json
from solver.problems.members import Members
from solver.problems.nodes import NODE, ROOT, TERM, Dag
from solver.problems.sums import Sums


class Goal(NamedTuple):
    """The user's objective is `sign * (cost + floor)`, with `places` decimal places."""

    sign: int
    floor: int
    places: int


class FlatZinc(NamedTuple):
    text: bytes

    def to_parts(self) -> tuple[None, list[NDArray[Any]]]:
        return None, [np.frombuffer(self.text, "u1")]


@dataclass(frozen=True, eq=False)
class Csp(BaseProblem):
    """The variable `names[i]` takes one of the values in `domains[i]`."""

    kind: ClassVar[Literal["csp"]] = "csp"
    answer_field = "values"

    names: tuple[str, ...]
    domains: tuple[Domain, ...]
    dag: Dag
    members: Members
    goal: Goal | None  # None if there is no objective and no weight.
    source: bytes | Sums | FlatZinc  # Bytes are a JSON document, and sums come from OPB.

    @property
    def variables(self) -> int:
        return len(self.names)

    @property
    def clauses(self) -> int:
        return len(self.members.places)

    @property
    def minimised(self) -> bool:
        return self.goal is not None

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: variable for variable, name in enumerate(self.names)}

    def distinct_domains(self) -> tuple[list[Domain], Int32s]:
        """Each domain that variables share, once, and the place of each variable's among them."""
        distinct = {id(each): each for each in self.domains}
        places = {key: place for place, key in enumerate(distinct)}
        numbers = np.fromiter(map(places.__getitem__, map(id, self.domains)), "<i4")
        return list(distinct.values()), numbers

    def variable_names(self) -> dict[int, str]:
        return dict(enumerate(self.names, 1))

    def label(self, place: int) -> str | int:
        return self.members.label(place)

    def objective_of(self, cost: int) -> int | float:
        return self.amount_of(self.goal.sign * (cost + self.goal.floor)) if self.goal else cost

    def amount_of(self, units: int) -> int | float:
        """Costs are counted in units of the last decimal place."""
        amount: int | float = (
            units / 10**self.goal.places if self.goal and self.goal.places else units
        )
        return amount

    def answer(self, values: Values) -> dict[str, Value]:
        named = zip(self.names, self.domains, values.tolist(), strict=True)
        return {name: domain[i] for name, domain, i in named}

    def to_parts(self) -> Parts:
        distinct, numbers = self.distinct_domains()
        members, source = self.members, self.source
        sums, arrays = (
            (None, [np.frombuffer(source, "u1")])
            if isinstance(source, bytes)
            else source.to_parts()
        )
        fields = {
            "names": self.names,
            "domains": list(map(as_json, distinct)),
            "constraints": list(members.names.items()),
            "symbols": members.symbols,
            "goal": self.goal,
            "sums": sums,
            **({"flatzinc": True} if isinstance(source, FlatZinc) else {}),
        }
        records = [each.view("u1") for each in self.dag[1:]]
        whole = [
            np.asarray(each, "<i8") for each in (members.arities, members.places, members.codes)
        ]
        return fields, [numbers, *records, members.hard, *whole, *arrays]

    @classmethod
    def from_parts(cls, fields: dict[str, Any], arrays: list[NDArray[Any]]) -> Self:
        numbers, nodes, terms, roots, hard, arities, places, codes, *rest = arrays
        distinct = list(map(from_json, fields["domains"]))
        sizes = np.array(list(map(len, distinct)), np.int64)[numbers]
        sums = fields["sums"] and Sums.from_parts(len(sizes), fields["sums"], rest)
        return cls(
            tuple(fields["names"]),
            tuple(map(distinct.__getitem__, numbers.tolist())),
            Dag(sizes, nodes.view(NODE), terms.view(TERM), roots.view(ROOT)),
            Members(dict(fields["constraints"]), hard, arities, places, codes, fields["symbols"]),
            fields["goal"] and Goal(*fields["goal"]),
            sums or (FlatZinc if "flatzinc" in fields else bytes)(rest[0].tobytes()),
        )
