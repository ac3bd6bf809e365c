"""The variables that a model's rules can name, and what to say of a name or value that is none."""

from collections.abc import Callable, Iterable
from functools import cache, cached_property
from itertools import islice

from solver.errors import excerpt, nearest
from solver.formats.rules.terms import Number, TextVariable
from solver.formats.rules.tokens import Fault, too_large
from solver.problems.domains import Domain, Value, index_of, is_numeric, span
from solver.problems.expressions import MAX_NUMBER, Variable

MAX_SUGGESTED = 20_000  # Looking among more for the nearest match would slow a refusal down.


class Scope:
    def __init__(self, domains: dict[str, Domain]) -> None:
        self.names = tuple(domains)
        self.domains = tuple(domains.values())
        self.positions = {name: variable for variable, name in enumerate(domains)}
        self.doubt: Fault | None = None  # The first comparison that can never hold.
        # A rule can name a variable many times, and a list of values can be long.
        self.span: Callable[[int], tuple[int, int] | None] = cache(self._span)
        self._values: Callable[[int], frozenset[Value]] = cache(self._listed_values)
        self._is_narrowed: Callable[[int, Value], bool] = cache(self._find_wider_domain)

    def term(self, at: int, index: int) -> Number | TextVariable:
        if (limits := self.span(index)) is None:
            return TextVariable(at, Variable(index), self.names[index], self.domains[index])
        magnitude = max(-limits[0], limits[1])
        if magnitude > MAX_NUMBER:
            raise too_large(at)
        return Number(at, Variable(index), *limits, magnitude)

    def nearest_name(self, name: str) -> str:
        return _nearest(name, self.names)

    def is_stray(self, index: int, value: Value) -> bool:
        """Whether a value looks like a slip, and not one that fixing the variable took away."""
        domain = self.domains[index]
        if isinstance(domain, range):
            has_it = index_of(domain, value) is not None
        else:
            has_it = value in self._values(index)
        if has_it or len(domain) > 1:
            return not has_it
        return str(value).casefold() == str(domain[0]).casefold()

    def check_value(self, index: int, value: Value, at: int) -> None:
        """Refuse a comparison with a value that the variable lacks, unless that seems meant."""
        is_text = self.span(index) is None
        if not (is_text or isinstance(value, str)) or not self.is_stray(index, value):
            return
        name, domain = excerpt(self.names[index]), self.domains[index]
        fault = f"{excerpt(value)} is not a value of {name}"
        if is_text and self._is_narrowed(index, value):
            self.doubt = self.doubt or Fault(at, f"{fault}, so the two are never equal.")
        elif is_text:
            listed = f" Its values are {excerpt(list(domain))}."
            raise Fault(at, f"{fault}.{_nearest(value, domain) or listed}")
        else:
            raise Fault(at, f"{fault}. Write a number, True or False without quotes.")

    def _span(self, index: int) -> tuple[int, int] | None:
        domain = self.domains[index]
        return span(domain) if is_numeric(domain) else None

    def _listed_values(self, index: int) -> frozenset[Value]:
        return frozenset(self.domains[index])

    def _find_wider_domain(self, index: int, value: Value) -> bool:
        """Whether another variable has this value and all of this variable's, as in a roster."""
        wanted = self._values(index) | {value}
        return any(wanted <= each for each in self._distinct_lists)

    @cached_property
    def _distinct_lists(self) -> set[frozenset[Value]]:
        return {frozenset(each) for each in self.domains if isinstance(each, tuple)}


def _nearest(word: Value, choices: Iterable[Value]) -> str:
    return nearest(word, islice(choices, MAX_SUGGESTED))
