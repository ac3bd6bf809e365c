"""The code of a model's expressions, each with the place in the document that it comes from."""

from bisect import bisect_right
from collections.abc import Callable

from solver.errors import InputError, TooLarge
from solver.formats.json.places import Place
from solver.formats.json.tally import Tally
from solver.formats.rules import advice
from solver.formats.rules.expansion import Expansion
from solver.formats.rules.memory import Memory
from solver.formats.rules.parser import Parser
from solver.formats.rules.tokens import Fault, offset_of

MAX_RULE_LENGTH = 2_000_000


class Program:
    """A place is given as a function, since few are ever needed."""

    def __init__(self, memory: Memory, tally: Tally) -> None:
        self.memory, self.tally = memory, tally
        self.parser = Parser(memory)
        self.code = self.parser.code
        self._starts: list[int] = []
        self._origins: list[tuple[Callable[[], Place], str | None]] = []

    def begin(self, place: Callable[[], Place], text: str | None = None) -> None:
        """The code that follows comes from this place."""
        self._starts.append(len(self.code))
        self._origins.append((place, text))

    def read(self, text: str, place: Callable[[], Place], how: Callable[[str], None]) -> None:
        """`how` is one of the parser's methods."""
        if len(text) > MAX_RULE_LENGTH:
            raise TooLarge(
                f"{place().said} has {len(text):,} characters, and the limit is "
                f"{MAX_RULE_LENGTH:,}. Write a long sum with a loop, or as a `linear` constraint.",
                pointer=place().pointer,
            )
        self.begin(place, text)
        try:
            how(text)
        except Fault as fault:
            raise self._error(len(self.code), fault, "") from None

    def run(self) -> Expansion:
        def warn(doubt: Fault) -> None:
            if "never" not in self.tally.warnings:
                self.tally.warn("never", self._error(expansion.position, doubt, "").detail)

        expansion = Expansion(self.memory, self.parser, self.tally.max_terms, warn)
        try:
            expansion.run()
        except Fault as fault:
            raise self._error(expansion.position, fault, expansion.loop_values()) from None
        except TooLarge as error:
            place = self._origin(expansion.position)[0]()
            raise TooLarge(f"{place.said}: {error}", pointer=place.pointer) from None
        return expansion

    def _origin(self, position: int) -> tuple[Callable[[], Place], str | None]:
        return self._origins[bisect_right(self._starts, position) - 1]

    def _error(self, position: int, fault: Fault, loop_values: str) -> InputError:
        find_place, text = self._origin(position)
        place = find_place()
        if text is None:
            return InputError(f"{place.said}{loop_values}: {fault}", pointer=place.pointer)
        offset = offset_of(fault.at, text)
        cause = advice.unquoted_name(text, offset, self.memory) or fault
        detail = f"{place.said}, column {offset + 1}{loop_values}: {cause}"
        return InputError(detail, pointer=place.pointer, column=offset + 1)
