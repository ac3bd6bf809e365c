"""The `domains` of a model: lists of values, Booleans and ranges, and arrays of variables."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import prod
from typing import Any

from solver.errors import InputError, TooLarge, excerpt
from solver.formats.json import schema
from solver.formats.json.places import Place, is_list, is_text, read_object, read_values
from solver.formats.json.program import Program
from solver.formats.json.tally import Tally
from solver.formats.rules.memory import TRUTHS, Memory
from solver.formats.rules.tokens import KEYWORDS
from solver.problems.domains import BOOL, MAX_RANGE_END, Domain, Value, is_bool

WANTED = 'a list of values, "bool" or {"min": 0, "max": 9}'


def read_domains(written: object, memory: Memory, tally: Tally) -> None:
    """Add the variables to the memory."""
    if not isinstance(written, Mapping):
        raise InputError(
            '`domains` should map each variable to its values, as in {"a": [1, 2]}.',
            pointer="/domains",
        )
    _check_count(len(written), tally)
    for name in written:
        if not isinstance(name, str) or not is_text(name):
            raise InputError(f"The variable {excerpt(name)} needs a name that is valid text.")
        if name in memory.cells_by_token and name not in TRUTHS:
            raise _place(name).refusal("has the name of a key of `data`. Rename one of them.")
    reader = _Reader(written, memory, tally)
    for name, domain in written.items():
        if isinstance(domain, Mapping) and ("index" in domain or "domain" in domain):
            reader.add_array(name, domain)
        else:
            memory.add_variable(
                name, BOOL if domain == "bool" else reader.domain(domain, _place(name))
            )
    tally.count(2 * memory.domains.count(BOOL))
    if len(memory.plain_names) < len(memory.names) > len(memory.positions):
        [(twice, _)] = Counter(memory.names).most_common(1)
        raise InputError(f"Two variables have the name {excerpt(twice)}.", pointer="/domains")


def _place(name: str) -> Place:
    return Place(f"The domain of {excerpt(name)}", ("domains", name))


def _check_count(variables: int, tally: Tally) -> None:
    if variables > (most := tally.limits.max_variables):
        raise TooLarge(f"There are {variables:,} variables; the limit is {most:,}.")


class _Reader:
    def __init__(self, written: Mapping[str, Any], memory: Memory, tally: Tally) -> None:
        self._memory, self._tally = memory, tally
        self._known: dict[tuple[bool, Domain], Domain] = {}
        program, texts = Program(memory, tally), dict(self._expressions(written))
        for text, place in texts.items():
            program.read(text, lambda place=place: place, program.parser.read)  # type: ignore[misc]
        self._values = dict(zip(texts, program.run().results() if texts else (), strict=True))

    def add_array(self, name: str, written: Mapping[Any, Any]) -> None:
        place = _place(name)
        fields = read_object(written, schema.Array, place)
        if not fields["index"] or not name.isidentifier() or name in KEYWORDS:
            raise place.refusal("is an array, which needs an `index` and a name such as `shift`.")
        indexes = [self._worked_out(each) for each in fields["index"]]
        for depth, labels in enumerate(indexes):
            if not (is_list(labels) or isinstance(labels, Mapping)):
                advice = 'Each entry is a list, or an expression such as "range(7)".'
                raise place.at("index", depth).refusal(f"has the index {excerpt(labels)}. {advice}")
        count = prod(max(len(labels), 1) for labels in indexes)
        _check_count(len(self._memory.names) + count, self._tally)
        indexes = [self._labels(each, place.at("index", at)) for at, each in enumerate(indexes)]
        self._memory.add_array(name, indexes, self.domain(fields["domain"], place.at("domain")))

    def domain(self, written: Any, place: Place) -> Domain:
        if isinstance(written, range):  # From Python. The stored source lists its values.
            self._tally.count(len(written))
        written = written if written == "bool" else self._worked_out(written)
        if written == "bool":
            return BOOL
        if isinstance(written, range) and written.step == 1 and written:
            written = {"min": written[0], "max": written[-1]}
        domain = (self._range if isinstance(written, Mapping) else self._listed)(written, place)
        return self._known.setdefault((is_bool(domain), domain), domain)

    def _listed(self, written: Any, place: Place) -> Domain:
        if not is_list(written):
            raise place.refusal(f"should be {WANTED}, not {excerpt(written)}.")
        if not written:
            raise place.refusal("is empty: give it at least one value.")
        self._tally.count(len(written))
        is_boolean = all(isinstance(each, bool) for each in written)
        values = sorted(written) if is_boolean else read_values(written, place)
        domain = tuple(dict.fromkeys(values))
        if len(domain) < len(values):
            self._tally.warn("repeat", f"{place.said} repeats a value. Repeats count once.")
        return domain

    def _range(self, written: Mapping[Any, Any], place: Place) -> Domain:
        self._tally.count(2)
        given = {key: self._worked_out(value) for key, value in written.items()}
        ends = read_object(given, schema.Range, place)
        for key, end in ends.items():
            if not isinstance(end, int):
                raise place.at(key).refusal(
                    f"needs `{key}`, as a whole number, not {excerpt(end)}."
                )
            if abs(end) > MAX_RANGE_END:
                limit = f"the limit is {MAX_RANGE_END:,} in either direction"
                raise place.at(key).refusal(f"has too large a `{key}`: {limit}.")
        if ends["min"] > ends["max"]:
            raise place.refusal("is empty: its `min` is above its `max`.")
        return range(ends["min"], ends["max"] + 1)

    def _labels(self, written: Any, place: Place) -> Sequence[Value]:
        labels = read_values(list(written), place)
        if len(set(labels)) < len(labels):
            [(twice, _)] = Counter(labels).most_common(1)
            raise place.refusal(f"has {excerpt(twice)} twice in one index.")
        return labels

    def _worked_out(self, written: Any) -> Any:
        return self._values.get(written, written) if isinstance(written, str) else written

    def _expressions(self, domains: Mapping[str, Any]) -> Iterator[tuple[str, Place]]:
        """An index can always be an expression. A domain and its ends can, where there is data."""
        for name, written in domains.items():
            if is_list(written) or written == "bool":
                continue
            place = _place(name)
            if isinstance(written, Mapping) and is_list(written.get("index")):
                for depth, labels in enumerate(written["index"]):
                    if isinstance(labels, str):
                        yield labels, place.at("index", depth)
                written, place = written.get("domain"), place.at("domain")
            parts = written.items() if isinstance(written, Mapping) else [(None, written)]
            for key, part in parts:
                if isinstance(part, str) and part != "bool" and self._memory.has_data:
                    yield part, place.at(key) if key else place
