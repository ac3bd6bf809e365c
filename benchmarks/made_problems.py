"""Formulas and graphs made from a seed. A new seed gives problems that nothing was tuned on."""

from collections.abc import Callable
from itertools import combinations, product

import numpy as np

from solver.generate import uniform
from solver.problems import HARD, Formula, Graph, Problem, WeightedFormula

Rng = np.random.Generator


def planted(rng: Rng, variables: int, ratio: float) -> Formula:
    """3-SAT with a hidden solution, to which the signs of the literals give little hint."""
    hidden = np.append(0, rng.choice([-1, 1], variables))
    clauses = uniform(variables, 4 * ratio, seed=int(rng.integers(2**30))).literals.reshape(-1, 3)
    true = (hidden[np.abs(clauses)] * clauses > 0).sum(axis=1)
    kept = clauses[rng.random(len(true)) < np.array([0, 1, 0.62, 0.38])[true]]
    return Formula.of(kept[: int(ratio * variables)].tolist())


def parities(rng: Rng, variables: int) -> Formula:
    """Each variable is in three exclusive-or equations of three variables."""
    rows = np.concatenate([rng.permutation(variables) + 1 for _ in range(3)]).reshape(-1, 3)
    signs = np.array(list(product([1, -1], repeat=3)))
    halves = [signs[signs.prod(axis=1) == side] for side in rng.choice([1, -1], len(rows))]
    return Formula.of(
        [x for row, half in zip(rows, halves, strict=True) for x in (row * half).tolist()]
    )


def graph(rng: Rng, vertices: int, density: float, colours: int = 0) -> Graph:
    """With `colours`, it has a hidden colouring."""
    pairs = np.array(list(combinations(range(vertices), 2)), np.int32)
    pairs = pairs[(pairs[:, 0] - pairs[:, 1]) % (colours or vertices) != 0]
    return Graph(
        vertices,
        rng.permutation(vertices).astype(np.int32)[pairs[rng.random(len(pairs)) < density]],
    )


def geometric(rng: Rng, vertices: int, reach: float) -> Graph:
    points = rng.random((vertices, 2))
    near = np.linalg.norm(points[:, None] - points, axis=2) < reach
    return Graph(vertices, np.argwhere(np.triu(near, 1)).astype(np.int32))


def encoded(problem: Graph, colours: int) -> Formula:
    choices = np.arange(1, problem.variables * colours + 1).reshape(-1, colours)
    apart = -choices[problem.edges].transpose(0, 2, 1).reshape(-1, 2)
    return Formula.of(choices.tolist() + apart.tolist())


def pigeons(rng: Rng, holes: int) -> Formula:
    """One pigeon too many, and each is barred from one hole."""
    places = np.arange(1, (holes + 1) * holes + 1).reshape(-1, holes)
    apart = [[-a, -b] for hole in places.T.tolist() for a, b in combinations(hole, 2)]
    return Formula.of([rng.permutation(row)[1:].tolist() for row in places] + apart)


def latin_square(rng: Rng, size: int, given: float) -> Formula:
    """Complete a square of which a share of the cells is given."""
    cube = np.arange(1, size**3 + 1).reshape(size, size, size)
    lines = [x for axis in range(3) for x in np.moveaxis(cube, axis, 2).reshape(-1, size).tolist()]
    rows, columns = np.nonzero(rng.random((size, size)) < given)
    units = cube[rows, columns, (rows + rng.permutation(size)[columns]) % size]
    once = [[-a, -b] for line in lines for a, b in combinations(line, 2)]
    return Formula.of(lines + once + units[:, None].tolist())


def factoring(number: int, bits: int) -> Formula:
    """Two factors of so many bits, the first in the first variables, by long multiplication."""
    clauses, false = [[-2 * bits - 1]], 2 * bits + 1

    def gate(rule: Callable[[int], bool], *inputs: int) -> int:
        """Its output follows from how many of its inputs are true."""
        output = abs(clauses[-1][-1]) + 1
        for trues in product((0, 1), repeat=len(inputs)):
            others = [-each if true else each for each, true in zip(inputs, trues, strict=True)]
            clauses.append([*others, output if rule(sum(trues)) else -output])
        return output

    total = [false] * 2 * bits
    for row in range(bits):
        carry = false
        for column in range(bits):
            added = total[row + column], carry, gate(lambda n: n == 2, 1 + row, 1 + bits + column)
            total[row + column] = gate(lambda n: n % 2 == 1, *added)
            carry = gate(lambda n: n >= 2, *added)
        total[row + bits] = carry
    return Formula.of(clauses + [[x if number >> at & 1 else -x] for at, x in enumerate(total)])


def weighted(hard: list[list[int]], soft: list[list[int]], weights: object) -> WeightedFormula:
    all_weights = np.append(np.full(len(hard), HARD), np.broadcast_to(weights, len(soft)))  # type: ignore[call-overload]
    return WeightedFormula(Formula.of(hard + soft), all_weights.astype(np.int64))


def cover(rng: Rng, sets: int, items: int, heaviest: int) -> WeightedFormula:
    hard = [(rng.choice(sets, 6, replace=False) + 1).tolist() for _ in range(items)]
    return weighted(hard, [[-x - 1] for x in range(sets)], rng.integers(heaviest, size=sets) + 1)


def cut(problem: Graph) -> WeightedFormula:
    ends = problem.edges + 1
    return weighted([], ends.tolist() + (-ends).tolist(), 1)


def with_wishes(rng: Rng, formula: Formula, count: int, steepness: float) -> WeightedFormula:
    wishes = (rng.choice(formula.variables, (count, 1), replace=False) + 1).tolist()
    return weighted(list(formula), wishes, np.ceil(rng.lognormal(1, steepness, count)))


def groups(rng: Rng, count: int, size: int) -> WeightedFormula:
    """Independent problems: choose at least one of each three, as cheaply as possible."""
    threes = [
        size * i + rng.choice(size, 3, replace=False) + 1 for i in range(count) for _ in range(size)
    ]
    soft = [[-x - 1] for x in range(count * size)]
    return weighted([x.tolist() for x in threes], soft, rng.integers(1, 9, len(soft)))


def random(rng: Rng, variables: int, ratio: float, k: int = 3) -> Formula:
    return uniform(variables, ratio, k, int(rng.integers(2**30)))


FAMILIES: dict[str, Callable[[Rng], Problem]] = {
    "tiny 3-SAT": lambda rng: random(rng, 60, 4.6),
    "easy 3-SAT": lambda rng: random(rng, 20_000, 3.5),
    "small 3-SAT": lambda rng: random(rng, 180, 4.5),
    "hard 3-SAT": lambda rng: random(rng, 900, 4.2),
    "large 3-SAT": lambda rng: random(rng, 15_000, 4.2),
    "crowded 3-SAT": lambda rng: random(rng, 3_000, 6),
    "planted 3-SAT": lambda rng: planted(rng, 2_000, 5),
    "parities": lambda rng: parities(rng, 300),
    "pigeons": lambda rng: pigeons(rng, 12),
    "encoded colouring": lambda rng: encoded(graph(rng, 125, 0.5), 18),
    "Latin square": lambda rng: latin_square(rng, 24, 0.55),
    "factoring": lambda rng: factoring(int(rng.integers(2**44, 2**45)) | 1, 23),
    "covering": lambda rng: cover(rng, 500, 2_000, 20),
    "small covering": lambda rng: cover(rng, 100, 90, 20),
    "cut": lambda rng: cut(graph(rng, 1_000, 0.01)),
    "square with wishes": lambda rng: with_wishes(rng, latin_square(rng, 12, 0.2), 600, 0.3),
    "square with steep wishes": lambda rng: with_wishes(rng, latin_square(rng, 12, 0.2), 600, 2),
    "groups": lambda rng: groups(rng, 300, 12),
    "random graph": lambda rng: graph(rng, 250, 0.5),
    "sparse graph": lambda rng: graph(rng, 90, 0.15),
    "hidden colouring": lambda rng: graph(rng, 450, 0.17, 15),
    "geometric graph": lambda rng: geometric(rng, 600, 0.4),
}
