"""Models as JSON: `data`, `domains` by name, a list of `constraints`, and perhaps an objective."""

from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral
from typing import Any

import numpy as np
import orjson

from solver.errors import InputError, excerpt
from solver.formats.json.constraints import ConstraintReader
from solver.formats.json.data import read_data
from solver.formats.json.domains import read_domains
from solver.formats.json.exceptions import without_exceptions
from solver.formats.json.places import Place, is_list, is_text
from solver.formats.json.program import Program
from solver.formats.json.tally import Tally
from solver.formats.reading import Reading
from solver.formats.rules import code as c
from solver.formats.rules.machine.values import Machine
from solver.formats.rules.memory import Memory
from solver.limits import DEFAULT_LIMITS, Limits
from solver.model.builder import PAST_LIMIT
from solver.problems import HARD, Csp
from solver.problems.csp import Goal
from solver.problems.members import Members
from solver.problems.nodes import MAX_NUMBER, Dag

KEYS = ("data", "domains", "constraints", "minimize", "maximize")


def read_csp(
    document: Mapping[str, Any], limits: Limits = DEFAULT_LIMITS, mending: bool = True
) -> Reading:
    """Read the keys of a model. Any other key of the document is the caller's business."""
    source = {key: document[key] for key in KEYS if document.get(key) is not None}
    tally, memory = Tally(limits), Memory()
    if "data" in source:
        read_data(source["data"], memory, tally)
    read_domains(source.get("domains"), memory, tally)
    program = Program(memory, tally)
    reader, listed = ConstraintReader(program, mending), document.get("constraints", ())
    if not is_list(listed):
        place = Place("`constraints`", ("constraints",))
        raise place.refusal(f"should be a list, not {excerpt(listed)}.")
    source["constraints"] = [reader.read(i, each) for i, each in enumerate(listed)]
    sign = _read_objective(source, program, len(listed))
    if "constraints" not in document and not sign:
        tally.warn("absent", "There is no `constraints` list, so any values are a solution.")
    machine = program.run().machine
    dag = machine.b.finish()
    members = _members(machine, reader, len(listed), sign, memory)
    if reader.exceptions:
        dag, members = without_exceptions(dag, members, reader.exceptions)
    goal = _goal(machine, dag, sign or 1) if sign or reader.soft else None
    try:
        written = orjson.dumps(source, _plain, orjson.OPT_NON_STR_KEYS)
    except orjson.JSONEncodeError as error:
        raise InputError(f"The model cannot be written as JSON: {error}.") from None
    problem = Csp(tuple(memory.names), tuple(memory.domains), dag, members, goal, written)
    return Reading(problem, tuple(tally.warnings.values()))


def _read_objective(source: Mapping[str, Any], program: Program, index: int) -> int:
    """Returns 1 for `minimize`, -1 for `maximize` and 0 for neither."""
    keys = [key for key in ("minimize", "maximize") if key in source]
    if not keys:
        return 0
    text, sign = source[keys[0]], 1 if keys[0] == "minimize" else -1
    place = Place(f"`{keys[0]}`", (keys[0],))
    if len(keys) > 1:
        raise place.refusal("does not go with `maximize`. Subtract one from the other.")
    if not isinstance(text, str) or not is_text(text):
        raise place.refusal(f'should be an expression, as in "2 * a + b", not {excerpt(text)}.')
    program.read(text, lambda: place, program.parser.read)
    program.code += (c.MINIMISE, index, sign, 0)
    return sign


def _goal(machine: Machine, dag: Dag, sign: int) -> Goal:
    floor, floor_places, places = machine.state[["floor", "floor_places", "places"]].item()
    floor *= 10 ** (places - floor_places)
    soft = dag.roots[dag.roots["weight"] != HARD]
    ends = [soft["coefficient"] * dag.nodes[end][soft["node"]] for end in ("low", "high")]
    highs = np.maximum(*ends) + soft["offset"]
    sizes = np.maximum(highs, np.abs(soft["offset"])) @ soft["weight"].astype(float)
    if sizes > 4 * MAX_NUMBER or max(-floor, floor + int(highs @ soft["weight"])) > MAX_NUMBER:
        raise InputError(f"The weights and the objective together {PAST_LIMIT}")
    return Goal(sign, floor, places)


def _members(
    machine: Machine, reader: ConstraintReader, count: int, sign: int, memory: Memory
) -> Members:
    """After the written constraints comes the one that the objective is defined."""
    hard, arities = np.ones(count + 1, bool), np.zeros(count + 1, np.int64)
    hard[reader.soft], arities[list(reader.arities)] = False, list(reader.arities.values())
    members, labels = machine.state[["members", "labels"]].item()
    places, codes = machine.members[:members].copy(), machine.labels[:labels].copy()
    names = reader.names | {count: KEYS[3 + (sign < 0)]} if count in places[-1:] else reader.names
    return Members(names, hard, arities, places, codes, memory.spellings if labels else [])


def _plain(value: Any) -> Any:
    """What a Python program may give in place of JSON's own types."""
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Decimal):
        return orjson.Fragment(str(value))
    if hasattr(value, "tolist"):
        return value.tolist()
    return int(value) if isinstance(value, Integral) else list(value)
