"""Put the answers to a job's questions into its result, in the user's words."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.arrays import Values
from solver.check import questions as check
from solver.check.batches import agree, hard_constraints
from solver.problems import Graph, Problem
from solver.problems.parameters import Parameters
from solver.problems.question import Question
from solver.problems.result import Conflict, Result, Stop
from solver.questions.colour_names import named_as_initial
from solver.questions.forced import Possibilities
from solver.questions.samples.tally import Tally
from solver.questions.solutions import STREAM, Enumeration
from solver.questions.vocabulary import FormulaVocabulary, Vocabulary
from solver.run import verdict
from solver.run.driver import Driver
from solver.run.findings import Findings, Refutation, Solution
from solver.run.log import Log

NO_PROOF = (
    "Only the best solution is listed, since it was not proved the best in time. "
    "`samples` lists good solutions with no proof."
)


@dataclass
class Answers:
    problem: Problem
    parameters: Parameters
    question: Question
    vocabulary: Vocabulary
    possibilities: Possibilities | None = None
    enumeration: Enumeration | None = None
    tally: Tally | None = None
    _final: Solution | None = None

    def judge(self, findings: Findings, log: Log, stop: Stop | None) -> Result:
        """The verdict, with what the questions have found so far."""
        best, assumed = self._final or self._best(findings), self.question.assumed
        result = verdict.judge(self.problem, self.parameters, findings, log, stop, best)
        if findings.refutation and result.status == "UNSATISFIABLE":
            fields = self._about_refutation(findings.refutation)
        elif agree(best.values[None], assumed).all():
            fields = self._about_assignment(best.values)
        else:
            raise RuntimeError(f"{best.engine} gave an assignment that breaks an assumption")
        if self.parameters.fewest_changes and result.status == "OPTIMUM" and stop != "solved":
            fields |= {"status": "SATISFIABLE", "proved_by": None}  # Fewer changes may do.
        return replace(result, **fields, **self._about_all_solutions(result))

    def conclude(self, driver: Driver, stop: Stop) -> Result:
        # A search in its last slice may still post, but only this assignment gets checked.
        best = self._final = self._best(driver.findings)
        if self.tally and not driver.findings.refutation:
            self.tally.close(best.values)
        result = driver.conclude(stop)
        if result.count == 0 and result.unsatisfied == 0:
            # The time ran out before one was proved the cheapest, so the best is all there is. It
            # is in no report, since a run that is resumed must start with the cheapest.
            rows = self.vocabulary.pack(best.values[None, self.question.over])
            advice = (NO_PROOF,) if result.bound is not None and stop == "time_limit" else ()
            streams = {**result.streams, STREAM: rows}
            return replace(result, count=1, streams=streams, warnings=result.warnings + advice)
        return result

    def _best(self, findings: Findings) -> Solution:
        if findings.best:
            return findings.best
        guess, assumed = verdict.first_guess(self.problem, self.parameters), self.question.assumed
        guess = guess._replace(values=guess.values.astype(np.int64))
        guess.values[assumed.variables] = assumed.values
        return guess

    def _about_refutation(self, refutation: Refutation) -> dict[str, Any]:
        if not (self.parameters.explain or self.parameters.assume is not None):
            return {}
        written = self.question.written
        places = range(len(written)) if refutation.assumptions is None else refutation.assumptions
        clashing = [written[place] for place in places]
        as_object = isinstance(self.parameters.assume, dict)
        conflict = Conflict(assumptions=dict(clashing) if as_object else clashing)
        if self.parameters.explain:
            constraints = refutation.constraints
            if constraints is None:
                constraints = tuple(np.flatnonzero(hard_constraints(self.problem)).tolist())
            check.check_members(self.problem, constraints)
            conflict["constraints"] = self._labels(constraints)
            conflict["minimal"] = refutation.minimal
        return {"conflict": conflict}

    def _about_assignment(self, values: Values) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        if self.parameters.explain:
            fields["broken"] = self._labels(check.broken(self.problem, values))
        if self.parameters.names and isinstance(self.vocabulary, FormulaVocabulary):
            names = self.vocabulary.names
            true = (values[np.fromiter(names, np.int64) - 1] != 0).tolist()
            fields["values"] = dict(zip(names.values(), true, strict=True))
        if self.question.lists:
            own = np.arange(self.vocabulary.variables)
            fields["values"] = self.vocabulary.spell(values[None, own], own)[0]
        if self.parameters.fewest_changes and (initial := self.question.initial):
            changed = initial.variables[~agree(values[None], initial)[0]].tolist()
            fields["changed"] = [self.vocabulary.label(i, self.parameters.names) for i in changed]
        if isinstance(self.problem, Graph):
            fields |= self._about_colours(values)
        return fields

    def _about_colours(self, colours: Values) -> dict[str, Any]:
        """The verdict closes gaps between colours, but a question may speak of their numbers."""
        parameters, question = self.parameters, self.question
        if question.initial and not (parameters.fewest_changes or parameters.lists_solutions):
            colours = named_as_initial(colours, question)
        is_numbered = question.initial or question.assumed.size or parameters.looks_over
        return {"values": (colours + 1).tolist()} if is_numbered else {}

    def _labels(self, places: Iterable[int]) -> list[int | str]:
        """The constraints that stand for lists in `assume` are not the user's."""
        own = self.problem.clauses - len(self.question.lists)
        return [self.problem.label(place) for place in places if place < own]

    def _about_all_solutions(self, result: Result) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        refuted, complete = result.status == "UNSATISFIABLE", []
        if listed := self.tally or self.enumeration:
            fields["count"] = listed.count
        if self.enumeration and self.parameters.solutions:
            complete.append(self.enumeration.complete)
        if self.possibilities:
            complete.append(self.possibilities.complete)
            fields |= self._shared(self.possibilities)
            if refuted and "forced" in fields:
                fields["forced"] = []
        return {**fields, "complete": refuted or all(complete)} if complete else fields

    def _shared(self, possibilities: Possibilities) -> dict[str, Any]:
        vocabulary = self.vocabulary
        if not isinstance(vocabulary, FormulaVocabulary):
            return {"possible": vocabulary.possible(self.question, possibilities.possible())}
        literals = possibilities.forced().literals().tolist()
        return {"forced": vocabulary.named(literals) if self.parameters.names else literals}
