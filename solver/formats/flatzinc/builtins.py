"""What each of FlatZinc's predicates means, as steps for the builder."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, groupby
from typing import NamedTuple

from solver.formats.flatzinc import steps as s
from solver.formats.flatzinc.items import Fault, Set
from solver.model.builder import Term
from solver.problems import nodes as op
from solver.problems.nodes import UNLIMITED

FALSE, TRUE = (0, 0, 0), (0, 0, 1)
MAX_EXPONENT = 64


def times(term: Term, factor: int, plus: int = 0) -> Term:
    return term[0], term[1] * factor, term[2] * factor + plus


def negated(condition: Term) -> Term:
    return times(condition, -1, 1)


class Writer(s.Steps):
    """What an operation needs of its operands is required at once, in the name of `owner`."""

    owner = 0

    def require(self, condition: Term) -> None:
        self.add(s.REQUIRE, [condition], self.owner)

    def within(self, terms: Iterable[Term], least: int, most: int = UNLIMITED) -> Term:
        """Of their sum."""
        return self.add(op.WITHIN, terms, least, most)

    def equal(self, one: Term, other: Term) -> Term:
        return self.within([one, times(other, -1)], 0, 0)

    def unequal(self, one: Term, other: Term) -> Term:
        return negated(self.equal(one, other))

    def at_most(self, one: Term, other: Term) -> Term:
        return self.within([other, times(one, -1)], 0)

    def below(self, one: Term, other: Term) -> Term:
        return self.within([other, times(one, -1)], 1)

    def member(self, term: Term, values: Set) -> Term:
        if isinstance(values, range):
            return self.within([term], values.start, values.stop - 1)
        runs = (list(run) for _, run in groupby(enumerate(values), lambda at: at[1] - at[0]))
        return self.clause([self.within([term], run[0][1], run[-1][1]) for run in runs])

    def linear(self, factors: list[int], terms: list[Term], total: Term, least: int = 0) -> Term:
        """Whether the sum less `total` is from `least` to 0."""
        _check_lengths(factors, terms)
        return self.within([*map(times, terms, factors), times(total, -1)], least, 0)

    def solved(self, factors: list[int], terms: list[Term], total: Term, place: int) -> Term:
        """An equation solved for the term at this place, which has a factor of ±1."""
        _check_lengths(factors, terms)
        sign = factors[place]
        others = [times(term, -sign * factor) for factor, term in zip(factors, terms, strict=True)]
        others[place] = times(total, sign)
        return self.add(op.SUM, others)

    def clause(self, positive: Iterable[Term], negative: Iterable[Term] = ()) -> Term:
        return self.add(s.ANY, [*positive, *map(negated, negative)])

    def every(self, conditions: Iterable[Term]) -> Term:
        return negated(self.clause((), conditions))

    def absolute(self, term: Term) -> Term:
        return self.add(op.EXCESS, [term])

    def extreme(self, terms: Sequence[Term], sign: int) -> Term:
        if not terms:
            raise Fault("an empty array has no least or greatest value.")
        return times(self.add(op.MAXIMUM, [times(each, sign) for each in terms]), sign)

    def divide(self, dividend: Term, divisor: Term, operation: int) -> Term:
        """FlatZinc rounds towards zero, so the sizes are divided and the sign is put back."""
        self.require(self.unequal(divisor, FALSE))
        size = self.add(operation, [self.absolute(dividend), self.absolute(divisor)])
        signed = [dividend, divisor] if operation == op.QUOTIENT else [dividend]
        is_negative = self.add(s.ODD, [self.below(each, FALSE) for each in signed])
        return self.add(op.CHOICE, [is_negative, times(size, -1), size])

    def power(self, base: Term, exponent: tuple[Term, Set | None]) -> Term:
        """With a negative exponent, it is `1 div pow(base, -exponent)`."""
        term, values = exponent
        if values is None or (values and max(-values[0], values[-1]) > MAX_EXPONENT):
            raise Fault(f"the exponent of a power must be declared within ±{MAX_EXPONENT}.")
        self.require(self.clause([self.unequal(base, FALSE), self.within([term], 0)]))
        low, high = (values[0], values[-1]) if values else (0, 0)
        powers = [TRUE]
        for _ in range(high):
            powers.append(self.add(op.PRODUCT, [powers[-1], base]))
        is_one, is_minus_one = self.equal(base, TRUE), self.equal(base, times(TRUE, -1))
        inverses = [self.add(op.SUM, [is_one, times(is_minus_one, sign)]) for sign in (1, -1)]
        listed = [powers[n] if n >= 0 else inverses[n % 2] for n in range(low, high + 1)]
        return self.element(times(term, 1, 1 - low), listed)

    def element(self, index: Term, items: list[Term]) -> Term:
        self.require(self.within([index], 1, len(items)))
        if not items:
            return FALSE
        place = self.add(s.CLAMP, [times(index, 1, -1)], 0, len(items) - 1)
        return self.add(op.ELEMENT, [place, *items])

    def all_different(self, terms: list[Term]) -> Term:
        return self.add(op.ALL_DIFFERENT, terms) if len(terms) > 1 else TRUE

    def circuit(self, successors: list[Term], first: int) -> Term:
        places = [times(each, 1, -first) for each in successors]
        return self.add(op.CIRCUIT, places) if places else TRUE

    def table(self, terms: list[Term], cells: list[int]) -> Term:
        if not terms or len(cells) % len(terms):
            raise Fault(f"{len(cells)} values do not make rows of {len(terms)}.")
        rows = sorted(
            {tuple(cells[at : at + len(terms)]) for at in range(0, len(cells), len(terms))}
        )
        listed = ((0, 0, cell) for row in rows for cell in row)
        return self.add(op.ALLOWED, chain(terms, listed), len(terms)) if rows else FALSE

    def cumulative(
        self,
        starts: list[Term],
        lengths: list[Term],
        demands: list[Term],
        capacity: Term,
        operation: int = op.CUMULATIVE,
    ) -> Term:
        """As in MiniZinc, a task of length 0 is in nobody's way."""
        _check_lengths(starts, lengths, demands)
        if not starts:
            return TRUE
        signs = [self.within([each], 0) for each in dict.fromkeys([*lengths, *demands, capacity])]
        tasks = chain.from_iterable(zip(starts, lengths, demands, strict=True))
        return self.every([*signs, self.add(operation, [*tasks, capacity])])

    def disjunctive(self, starts: list[Term], lengths: list[Term]) -> Term:
        return self.cumulative(starts, lengths, [TRUE] * len(starts), TRUE, op.NO_OVERLAP)


def _check_lengths(*arrays: Sequence[object]) -> None:
    if len(set(map(len, arrays))) > 1:
        raise Fault("the arrays of this constraint differ in length.")


class Builtin(NamedTuple):
    """A predicate either is a condition, or says that one argument is a function of the others.

    `types` has a letter for each argument: `b` for a Boolean, `i` for an integer, `c` for a
    constant, `s` for a set and `e` for an exponent. A capital stands for an array.
    """

    types: str
    meaning: Callable[..., Term]
    result: int | None = None  # The place of that argument.


def _function(types: str, meaning: Callable[..., Term]) -> Builtin:
    return Builtin(types, meaning, len(types) - 1)


def _implied(relation: Builtin) -> Builtin:
    def meaning(w: Writer, *arguments: Term) -> Term:
        return w.clause([relation.meaning(w, *arguments[:-1])], arguments[-1:])

    return Builtin(relation.types + "b", meaning)


_COMPARISONS = {"eq": Writer.equal, "ne": Writer.unequal, "le": Writer.at_most, "lt": Writer.below}
_SUMS: dict[str, Callable[..., Term]] = {
    "eq": Writer.linear,
    "ne": lambda *arguments: negated(Writer.linear(*arguments)),
    "le": partial(Writer.linear, least=-UNLIMITED),
}
_CONNECTIVES = {
    "bool_and": Builtin("bb", lambda w, *both: w.every(both)),
    "bool_or": Builtin("bb", lambda w, *both: w.clause(both)),
    "bool_xor": Builtin("bb", Writer.unequal),
    "array_bool_and": Builtin("B", Writer.every),
    "array_bool_or": Builtin("B", Writer.clause),
    "array_bool_xor": Builtin("B", lambda w, conditions: w.add(s.ODD, conditions)),
}
_RELATIONS = {
    **{f"int_{name}": Builtin("ii", each) for name, each in _COMPARISONS.items()},
    **{f"bool_{name}": Builtin("bb", each) for name, each in _COMPARISONS.items()},
    **{f"int_lin_{name}": Builtin("CIi", each) for name, each in _SUMS.items()},
    **{f"bool_lin_{name}": Builtin("CBi", each) for name, each in _SUMS.items()},
    **_CONNECTIVES,
    "bool_clause": Builtin("BB", Writer.clause),
    "set_in": Builtin("is", Writer.member),
}
_OTHERS = {
    "int_eq": _function("ii", lambda w, x: x),
    "bool_eq": _function("bb", lambda w, x: x),
    "bool2int": _function("bi", lambda w, x: x),
    "bool_not": _function("bb", lambda w, x: negated(x)),
    "int_abs": _function("ii", Writer.absolute),
    "int_plus": _function("iii", lambda w, *both: w.add(op.SUM, both)),
    "int_times": _function("iii", lambda w, *both: w.add(op.PRODUCT, both)),
    "int_div": _function("iii", partial(Writer.divide, operation=op.QUOTIENT)),
    "int_mod": _function("iii", partial(Writer.divide, operation=op.REMAINDER)),
    "int_pow": _function("iei", Writer.power),
    "int_pow_fixed": _function("iei", Writer.power),
    "int_max": _function("iii", lambda w, *both: w.extreme(both, 1)),
    "int_min": _function("iii", lambda w, *both: w.extreme(both, -1)),
    "array_int_maximum": Builtin("iI", partial(Writer.extreme, sign=1), 0),
    "array_int_minimum": Builtin("iI", partial(Writer.extreme, sign=-1), 0),
    "array_int_element": _function("iIi", Writer.element),
    "array_var_int_element": _function("iIi", Writer.element),
    "array_bool_element": _function("iBb", Writer.element),
    "array_var_bool_element": _function("iBb", Writer.element),
    # The solver's MiniZinc library keeps these whole.
    "fzn_all_different_int": Builtin("I", Writer.all_different),
    "fzn_cumulative": Builtin("IIIi", Writer.cumulative),
    "fzn_disjunctive": Builtin("II", Writer.disjunctive),
    "innsat_circuit": Builtin("Ic", Writer.circuit),
    "innsat_table": Builtin("IC", Writer.table),
}
# By name and number of arguments. A connective with one argument more is reified.
BUILTINS = {
    (name, len(builtin.types)): builtin
    for name, builtin in chain(
        _RELATIONS.items(),
        ((f"{name}_imp", _implied(each)) for name, each in _RELATIONS.items()),
        ((f"{name}_reif", _function(f"{x.types}b", x.meaning)) for name, x in _RELATIONS.items()),
        ((name, _function(f"{x.types}b", x.meaning)) for name, x in _CONNECTIVES.items()),
        _OTHERS.items(),
    )
}
