"""The user's words for the variables and values of a problem, in questions and in answers."""

from solver.problems import Csp, Graph, Problem, Quadratic
from solver.questions.vocabulary.base import Vocabulary
from solver.questions.vocabulary.formulas import FormulaVocabulary
from solver.questions.vocabulary.graphs import GraphVocabulary
from solver.questions.vocabulary.models import ModelVocabulary
from solver.questions.vocabulary.quadratic import QuadraticVocabulary

__all__ = ["FormulaVocabulary", "Vocabulary", "vocabulary_of"]


def vocabulary_of(problem: Problem) -> Vocabulary:
    if isinstance(problem, Csp):
        return ModelVocabulary(problem)
    if isinstance(problem, Graph):
        return GraphVocabulary(problem.variables, {})
    if isinstance(problem, Quadratic):
        return QuadraticVocabulary(problem)
    return FormulaVocabulary(problem)
