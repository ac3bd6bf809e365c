"""Weighted sums of literals: compare them, multiply them, and write them in binary."""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.reductions.clausal.circuit import FALSE, TRUE, Circuit

# A decision diagram propagates better than adders, but can be far larger.
MAX_NODES, MAX_NODES_PER_TERM = 500, 12


class Total(NamedTuple):
    """`constant`, plus the weight of each literal that is true. Every weight is positive."""

    weights: dict[int, int]
    constant: int = 0

    @classmethod
    def of(cls, terms: Iterable[tuple[int, int]], constant: int = 0) -> "Total":
        """From literals with weights of either sign, in which a variable may come many times."""
        signed: dict[int, int] = {}
        for literal, weight in terms:
            if literal < 0:
                literal, weight, constant = -literal, -weight, constant + weight
            signed[literal] = signed.get(literal, 0) + weight
        constant += signed.pop(TRUE, 0) + sum(each for each in signed.values() if each < 0)
        return cls({v if w > 0 else -v: abs(w) for v, w in signed.items() if w}, constant)

    @classmethod
    def of_bits(cls, bits: Sequence[int], constant: int = 0) -> "Total":
        return cls.of(((bit, 1 << place) for place, bit in enumerate(bits)), constant)

    def terms(self, factor: int = 1) -> list[tuple[int, int]]:
        """With the constant as the weight of TRUE."""
        return [(TRUE, factor * self.constant), *((x, factor * w) for x, w in self.weights.items())]

    def minus(self, other: "Total") -> "Total":
        return Total.of(self.terms() + other.terms(-1))

    def negated(self) -> "Total":
        most = self.constant + sum(self.weights.values())
        return Total({-literal: weight for literal, weight in self.weights.items()}, -most)


def as_clause(circuit: Circuit, total: Total, least: int) -> list[int]:
    """Literals of which one is true just when the total is at least `least`."""
    weights, need = total.weights, least - total.constant
    spare = sum(weights.values()) - need
    if need <= 0 or spare < 0:
        return [TRUE] if need <= 0 else []
    if need <= (lightest := min(weights.values())):
        return list(weights)
    if spare < lightest:
        return [circuit.all_of(weights)]
    return [_by_diagram(circuit, weights, need) or _by_adders(circuit, weights, need)]


def at_least(circuit: Circuit, total: Total, least: int) -> int:
    return circuit.any_of(as_clause(circuit, total, least))


def require(circuit: Circuit, total: Total, least: int, owner: int) -> None:
    weights = total.weights
    spare = total.constant + sum(weights.values()) - least
    # A literal that weighs more than can be spared is needed.
    if 0 <= spare < min(weights.values(), default=0):
        for literal in weights:
            circuit.add((literal,), owner)
    elif len(weights) > 2 and max(weights.values()) <= spare < 2 * min(weights.values()):
        circuit.at_most_one([-literal for literal in weights], owner)
    else:
        circuit.add(as_clause(circuit, total, least), owner)


def product(circuit: Circuit, first: Total, second: Total) -> Total:
    pairs = ((x, y, v * w) for x, v in first.terms() for y, w in second.terms() if v * w)
    return Total.of((circuit.all_of((x, y)), weight) for x, y, weight in pairs)


def choice(circuit: Circuit, condition: int, then: Total, otherwise: Total) -> Total:
    extra = product(circuit, Total.of([(condition, 1)]), then.minus(otherwise))
    return Total.of(otherwise.terms() + extra.terms())


def divide(circuit: Circuit, dividend: Total, divisor: Total) -> tuple[Total, Total]:
    """The quotient and the remainder, by long division. The divisor is positive."""
    most, digits = dividend.constant + sum(dividend.weights.values()), []
    for place in reversed(range((most // max(divisor.constant, 1)).bit_length())):
        less = Total.of(dividend.terms() + divisor.terms(-1 << place))
        digits.append(at_least(circuit, less, 0))
        dividend = in_binary(circuit, choice(circuit, digits[-1], less, dividend), 0, most)
    return Total.of_bits(digits[::-1]), dividend


def in_binary(circuit: Circuit, total: Total, low: int, high: int) -> Total:
    """The same number in as few literals as it needs, given that it is from `low` to `high`."""
    width = (high - low).bit_length()
    if len(total.weights) <= width:
        return total
    terms = [(TRUE, total.constant - low), *total.weights.items()]
    return Total.of_bits(_add_up(circuit, terms, width), low)


def _add_up(circuit: Circuit, terms: Iterable[tuple[int, int]], width: int) -> list[int]:
    """The lowest `width` bits of a sum, by Warners' network of adders."""
    places: list[deque[int]] = [deque() for _ in range(width + 1)]
    for literal, weight in terms:
        weight %= 1 << width
        for place in range(weight.bit_length()):
            if weight >> place & 1:
                places[place].append(literal)
    for place, bits in enumerate(places[:width]):
        while len(bits) > 1:
            odd, carry = circuit.add_bits([bits.popleft() for _ in range(min(len(bits), 3))])
            bits.append(odd)
            places[place + 1].append(carry)
    return [bits[0] if bits else FALSE for bits in places[:width]]


def _by_adders(circuit: Circuit, weights: dict[int, int], need: int) -> int:
    capped = [(literal, min(weight, need)) for literal, weight in weights.items()]
    bits = _add_up(circuit, capped, sum(weight for _, weight in capped).bit_length())
    enough = TRUE  # Whether the bits so far make at least those of `need`.
    for place, bit in enumerate(bits):
        enough = (circuit.all_of if need >> place & 1 else circuit.any_of)((bit, enough))
    return enough


def _by_diagram(circuit: Circuit, weights: dict[int, int], need: int) -> int | None:
    """A node says that the literals from its level on make up what is still needed there."""
    terms = sorted(weights.items(), key=lambda term: -term[1])
    levels, left = [[need]], sum(weights.values())
    room = MAX_NODES + MAX_NODES_PER_TERM * len(terms)
    for _, weight in terms:
        left -= weight
        needs = {each - taken for each in levels[-1] for taken in (0, weight)}
        levels.append(sorted(each for each in needs if 0 < each <= left))
        if (room := room - len(levels[-1])) < 0:
            return None
    below: dict[int, int] = {}
    for (literal, weight), level in zip(reversed(terms), reversed(levels[:-1]), strict=True):
        below = {
            each: circuit.either(
                below.get(each, FALSE),
                literal,
                TRUE if each <= weight else below.get(each - weight, FALSE),
            )
            for each in level
        }
    return below[need]
