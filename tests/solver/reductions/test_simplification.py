import numpy as np

from solver.layouts.clauses import as_formula, normalise
from solver.problems import Formula
from solver.problems.formula import as_literals
from solver.reductions.simplification import PartialAssignment
from tests.support.formulas import broken, ragged, satisfiable


def test_units_and_pure_literals_follow_from_each_other():
    partial = PartialAssignment.of(
        normalise(Formula.of([[1], [-1, 2], [2, -3], [3, 4], [4, 5], [-4, -5]]))
    )
    assert partial.simplify()
    residue = partial.residue()
    assert residue.fixed[:3].tolist() == [1, 1, 1]
    assert list(as_formula(residue.clauses)) == [[1, 2], [-1, -2]]


def test_the_residue_is_as_satisfiable_as_the_formula_and_maps_back():
    verdicts, rng = set(), np.random.default_rng(1)
    for seed in range(300):
        formula = ragged(7, 10 + seed % 25, seed, longest=3)
        partial = PartialAssignment.of(normalise(formula))
        consistent = partial.simplify()
        verdicts.add(consistent)
        if not consistent:
            assert not satisfiable(formula)
            continue
        residue = partial.residue()
        rest = as_formula(residue.clauses)
        assert satisfiable(rest) == satisfiable(formula)
        values = rng.integers(2, size=rest.variables, dtype=np.uint8)
        lifted = as_literals(residue.lift(values))
        assert broken(formula, lifted) == broken(rest, as_literals(values))
    assert verdicts == {True, False}
