"""Read anybody's answer: the competitions' `o` and `v` lines, bare values, or a JSON result."""

import json
import re
from typing import Any, NamedTuple

from solver.errors import InputError, excerpt
from solver.problems import Csp, Problem, Quadratic, WeightedFormula

# What solvers print beside the values: comments, and the status as they and MiniSat spell it.
IGNORED = re.compile(r"c|s\b|(UN)?SAT(ISFIABLE)?$|INDET$")
NO_VALUES = "The file holds no assignment and no LRAT proof."


class Answer(NamedTuple):
    values: list[int] | dict[str, Any]  # Literals, a colour for each vertex, or values by name.
    objective: int | float | None = None  # What the answer says that it costs.


def read_answer(problem: Problem, text: str) -> Answer:
    if text.lstrip()[:1] in ("{", "["):
        return _from_json(problem, text)
    lines = [line.strip() for line in text.split("\n")]
    costs = [line[1:].strip() for line in lines if re.match(r"o\s", line)]
    # Where values are marked, anything else is a solver's chatter.
    values = [line[1:] for line in lines if re.match(r"v(\s|$)", line)]
    values = values or [line for line in lines if line and not IGNORED.match(line)]
    if not values:
        raise InputError(NO_VALUES)
    return Answer(_values(problem, " ".join(values)), _number(costs[-1]) if costs else None)


def _values(problem: Problem, text: str) -> list[int] | dict[str, Any]:
    if text.lstrip().startswith("{"):
        return _from_json(problem, text).values
    if isinstance(problem, Quadratic):
        raise InputError('Give the values by label, as in {"0": 1, "1": 0}.')
    words = text.replace(",", " ").split()
    if isinstance(problem, Csp):  # As the Pseudo-Boolean Competition has it: x1 -x2.
        values = {word.removeprefix("-"): not word.startswith("-") for word in words}
        if len(values) < len(set(words)):
            raise InputError("The answer gives a variable as both true and false.")
        return values
    if isinstance(problem, WeightedFormula) and _are_bits(words, problem.variables):
        # A solver may print each better assignment, and then the last is its answer.
        bits = words[-1] if len(words[-1]) == problem.variables else "".join(words)
        return [v if bit == "1" else -v for v, bit in enumerate(bits, 1)]
    numbers = [_integer(word) for word in words]
    if problem.kind == "graph":  # Here 0 can be a colour.
        return numbers[:-1] if numbers[problem.variables :] == [0] else numbers
    if numbers.count(0) > 1:
        raise InputError("The file holds several assignments. Check one at a time.")
    return numbers[:-1] if numbers[-1:] == [0] else numbers


def _are_bits(words: list[str], variables: int) -> bool:
    """Whether this is the MaxSAT Evaluation's string of 0s and 1s, and not a list of literals."""
    return set("".join(words)) <= set("01") and (words != ["1", "0"] or variables == 2)


def _number(word: str) -> int | float:
    return (
        float(word)
        if re.fullmatch(r"[-+]?[0-9]+(?=[.e])(\.[0-9]+)?(e[-+]?[0-9]+)?", word)
        else _integer(word)
    )


def _integer(word: str) -> int:
    if not re.fullmatch(r"[-+]?[0-9]{1,40}", word):
        raise InputError(f"The answer holds {excerpt(word)} where a whole number belongs.")
    return int(word)


def _from_json(problem: Problem, text: str) -> Answer:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The answer is not valid JSON: {error}.") from None
    if isinstance(document, dict) and isinstance(document.get("result"), dict):
        document = document["result"]
    if isinstance(document, dict) and document.get(problem.answer_field, ()) is None:
        raise InputError(NO_VALUES)
    objective = None
    if isinstance(document, dict) and isinstance(document.get(problem.answer_field), list | dict):
        claims = [document.get(field) for field in ("objective", "cost", "colors")]
        objective = next((each for each in claims if each is not None), None)
        document = document[problem.answer_field]
    if isinstance(problem, Csp | Quadratic) and isinstance(document, dict):
        return Answer(document, objective)
    if isinstance(problem, Csp | Quadratic) or not isinstance(document, list):
        raise InputError(f"{NO_VALUES} A JSON answer has `{problem.answer_field}`.")
    return Answer([_integer(json.dumps(each)) for each in document], objective)
