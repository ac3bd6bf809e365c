"""The grammar of rules. Operators bind as they do in Python, and a chain of them is one loop."""

from solver.formats.rules import advice
from solver.formats.rules import code as c
from solver.formats.rules.code import APPLY, COMPARISONS, LOAD, WIDTH
from solver.formats.rules.memory import Memory
from solver.formats.rules.tokens import (
    END,
    KEYWORDS,
    QUOTES,
    Fault,
    find_loops,
    is_name,
    read_number,
    read_string,
    tokenise,
)

MAX_DEPTH = 100
CHOICE, OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, INDEX = range(9)
PRODUCTS = {"*": c.MULTIPLY, "//": c.FLOOR, "%": c.MODULO}
BINDING = (
    {"if": CHOICE, "or": OR, "and": AND, "+": SUM, "-": SUM, "[": INDEX}
    | dict.fromkeys(COMPARISONS, COMPARISON)
    | dict.fromkeys(PRODUCTS, PRODUCT)
)
CLOSING = {"(": ")", "[": "]", "{": "}"}


class Loop:
    """One `for` whose body is being read."""

    def __init__(
        self, cell: int, start: int, names: dict[str, int], hidden: dict[str, int]
    ) -> None:
        self.cell, self.start, self.names, self.hidden = cell, start, names, hidden
        self.is_filtered = False


class Parser:
    """Adds the code of one text after another to `code`. Its methods raise Fault."""

    def __init__(self, memory: Memory) -> None:
        self.code: list[int] = []
        self.loops: list[Loop] = []
        self.loop_names: dict[int, str] = {}  # By cell.
        self._memory, self._cells = memory, memory.cells_by_token
        self._tokens: list[str] = []
        self._comprehensions: dict[int, int] = {}
        self._at = self._depth = 0
        self._comparison = 0, 0, 0  # Of the latest: its code's start and end, and its links.

    def read(self, text: str) -> None:
        self._start(text)
        self._expression(CHOICE)
        self._expect(END, "an operator")

    def read_miss(self, text: str) -> None:
        """Read a comparison as the amount by which it is missed."""
        start = len(self.code)
        self.read(text)
        code, links = self.code, self._comparison[2]
        last = len(code) - WIDTH * (1 if links == 1 else 3)
        operators = [last + 2 - 3 * WIDTH * link for link in range(links)]
        if self._comparison[:2] != (start, len(code)) or max(code[at] for at in operators) >= c.IN:
            raise Fault(0, "`per_unit` needs one comparison of numbers, such as `a + b <= 5`.")
        for at in operators:
            code[at] += c.MISSED
        if links > 1:
            code[last + WIDTH + 2] = c.SUM

    def open_loops(self, text: str) -> None:
        """Read the `for` of a constraint. What follows is repeated until `close_loops`."""
        self._start(text)
        self._at = int(self._tokens[0] == "for" and self._tokens[1] not in ("in", ","))
        self._clauses()
        self._expect(END, "`for`, `if` or an operator")

    def close_loops(self, outer: int = 0, reclaiming: bool = False) -> None:
        code = self.code
        while len(self.loops) > outer:
            loop = self.loops.pop()
            code += (c.RECLAIM, loop.cell, 0, 0) * reclaiming
            code += (c.JUMP, loop.start - len(code), 0, 0)
            code[loop.start + 2] = len(code) - loop.start
            for name, cell in loop.names.items():
                code += (c.FORGET, cell, 0, 0)
                del self._cells[name]
            self._cells.update(loop.hidden)

    def _start(self, text: str) -> None:
        self._tokens, self._at, self._depth = tokenise(text), 0, 0
        self._comprehensions = find_loops(self._tokens) if "for" in text else {}

    def _expect(self, token: str, wanted: str) -> None:
        if self._tokens[self._at] != token:
            raise Fault(self._at, advice.unexpected(self._tokens[self._at], wanted))
        self._at += 1

    def _expression(self, weakest: int) -> None:
        """Read on while the operators bind at least as tightly as `weakest`."""
        tokens, code, at = self._tokens, self.code, self._at
        start, cell = len(code), self._cells.get(tokens[at])
        if cell is not None and tokens[at + 1] != "(":
            code += (LOAD, cell, 0, at)
            self._at += 1
            if BINDING.get(tokens[at + 1], -1) < weakest:
                return
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise Fault(at, f"this is nested too deeply: the limit is {MAX_DEPTH} levels.")
        if self._at == at:
            self._operand(weakest)
        while (binding := BINDING.get(tokens[self._at], -1)) >= weakest:
            if binding == COMPARISON:
                self._compare(at, start)
            elif binding == INDEX:
                self._at += 1
                self._expression(CHOICE)
                self._expect("]", "an operator or `]`")
                code += (APPLY, 2, c.SUBSCRIPT, at)
            elif binding == PRODUCT:
                operator, self._at = PRODUCTS[tokens[self._at]], self._at + 1
                self._expression(SIGN)
                code += (APPLY, 2, operator, at)
            elif binding == SUM:
                self._add(at)
            elif binding == CHOICE:
                self._choose(at, start)
            else:
                self._connect(at, binding)
        self._depth -= 1

    def _compare(self, at: int, start: int) -> None:
        """As in Python, `a < b < c` is `a < b and b < c`."""
        tokens, code, operators = self._tokens, self.code, []
        while (operator := COMPARISONS.get(tokens[self._at])) is not None:
            self._at += 1
            if operator == c.NOT_IN:
                self._expect("in", "`in`")
            operators.append(operator)
            self._expression(SUM)
        if (links := len(operators)) == 1:
            code += (APPLY, 2, operators[0], at)
        else:
            for operator in operators:
                code += (c.COPY, links + 1, 0, at) * 2 + (APPLY, 2, operator, at)
            code += (APPLY, links, c.AND, at, c.SLIDE, links + 1, 0, at)
        self._comparison = start, len(code), links

    def _add(self, at: int) -> None:
        count = 1
        while (sign := self._tokens[self._at]) in ("+", "-"):
            self._at = operand = self._at + 1
            self._expression(PRODUCT)
            self.code += (APPLY, 1, c.NEGATE, operand) * (sign == "-")
            count += 1
        self.code += (APPLY, count, c.ADD, at)

    def _connect(self, at: int, binding: int) -> None:
        code, jumps = self.code, []
        while BINDING.get(self._tokens[self._at]) == binding:
            jumps.append(len(code))
            code += (c.SETTLE, 0, 2 * (len(jumps) - 1) + (binding == OR), at)
            self._at += 1
            self._expression(binding + 1)
        code += (APPLY, len(jumps) + 1, c.OR if binding == OR else c.AND, at)
        for jump in jumps:
            code[jump + 1] = len(code) - jump

    def _choose(self, at: int, start: int) -> None:
        """The condition's code goes before that of the first value, which has been read."""
        code, then = self.code, self.code[start:]
        del code[start:]
        self._at += 1
        self._expression(OR)
        self._expect("else", "`else`")
        code += (c.THEN, len(then) + 2 * WIDTH, 0, at, *then, c.ELSE, 0, 0, at)
        jump = len(code) - WIDTH
        self._expression(CHOICE)
        code[jump + 1] = len(code) - jump
        code += (APPLY, 3, c.CHOOSE, at)

    def _operand(self, weakest: int) -> None:
        at, token, code = self._at, self._tokens[self._at], self.code
        if token == END:
            raise Fault(at, advice.unexpected(token, "a value"))
        self._at += 1
        if is_name(token) and token not in KEYWORDS:
            if self._tokens[self._at] != "(":
                raise Fault(at, advice.unknown_name(token, self._memory))
            self._at += 1
            self._call(at, token)
        elif token in CLOSING:
            if token == "{" and at in self._comprehensions:
                raise Fault(at, advice.NO_SETS)
            count = self._items(CLOSING[token])
            is_group = token == "(" and count == 1 and self._tokens[self._at - 2] != ","
            code += (c.LIST, count, 0, at) * (count >= 0 and not is_group)
        elif token in ("-", "+"):
            self._expression(SIGN)
            code += (APPLY, 1, c.NEGATE if token == "-" else c.SUM, at)
        elif token == "not":
            if weakest > NOT:
                raise Fault(at, "here `not` needs brackets around it, as in `(not a)`.")
            self._expression(NOT)
            code += (APPLY, 1, c.NOT, at)
        else:
            self._cells[token] = self._memory.constant(_read_constant(token, at))
            code += (LOAD, self._cells[token], 0, at)

    def _items(self, closing: str) -> int:
        """How many values stand between the brackets, or -1 for a loop, which makes a list."""
        if self._at - 1 in self._comprehensions:
            self._comprehension(closing)
            return -1
        tokens, count = self._tokens, 0
        while tokens[self._at] != closing:
            self._expression(CHOICE)
            count += 1
            if tokens[self._at] != closing:
                self._expect(",", f"an operator, a comma or `{closing}`")
        self._at += 1
        return count

    def _call(self, at: int, name: str) -> None:
        code = self.code
        if name == "implies":
            self._implies(at)
        elif name == "var":
            self._variable(at)
        elif name == "len" and self._tokens[self._at] == "{":
            raise Fault(self._at, advice.NO_SETS)
        elif name in c.OF_ITEMS:
            if not (count := abs(self._items(")"))):
                raise Fault(at, f"{name}() takes a list, as in {name}([a, b]).")
            code += (APPLY, count, c.OF_ITEMS[name] + c.OF_LIST * (count == 1), at)
        elif name in c.FUNCTIONS:
            operator, counts, wanted = c.FUNCTIONS[name]
            if (count := abs(self._items(")"))) not in counts:
                raise Fault(at, f"{name}() takes {wanted}.")
            code += (APPLY, count, operator, at)
        else:
            raise Fault(at, advice.unknown_function(name))

    def _variable(self, at: int) -> None:
        tokens, first = self._tokens, self._at
        while tokens[self._at] == "(":
            self._at += 1
        named, brackets = self._at, self._at - first
        end = named + 1 + brackets
        end += tokens[end : end + 1] == [","]
        is_closed = tokens[named + 1 : end + 1] in ([*")" * brackets, *x] for x in (")", ",)"))
        if tokens[named][:1] not in tuple(QUOTES) or not is_closed:
            raise Fault(at, "var() takes one name in quotes, as in var('rear seats').")
        if (cell := self._memory.cell_of(wanted := read_string(tokens[named], named))) is None:
            raise Fault(named, advice.unknown_variable(wanted, self._memory))
        self.code += (LOAD, cell, 0, at)
        self._at = end + 1

    def _implies(self, at: int) -> None:
        tokens, code, wrong = self._tokens, self.code, (")", "for")
        if tokens[self._at] != ")":
            self._expression(CHOICE)
        if tokens[self._at] not in wrong:
            self._expect(",", "an operator, a comma or `)`")
            jump = len(code) + WIDTH
            code += (APPLY, 1, c.NOT, at, c.SETTLE, 0, 1, at)
            self._expression(CHOICE)
            code += (APPLY, 2, c.OR, at)
            code[jump + 1] = len(code) - jump
            self._at += tokens[self._at] == ","
            if tokens[self._at] == ")" or tokens[self._at - 1] != ",":
                return self._expect(")", "an operator or `)`")
        raise Fault(at, "implies() takes two conditions, as in implies(a, b).")

    def _comprehension(self, closing: str) -> None:
        """The loops are read first, since they name what the item before them uses."""
        item, outer, mark = self._at, len(self.loops), self._memory.blank()
        self.code += (c.MARK, mark, 0, item)
        self._at = self._comprehensions[item - 1] + 1
        self._clauses()
        self._expect(closing, f"`for`, `if`, an operator or `{closing}`")
        end, self._at = self._at, item
        self._expression(CHOICE)
        self._expect("for", "an operator or `for`")
        self.close_loops(outer)
        self.code += (c.COLLECT, mark, 0, item - 1)
        self._at = end

    def _clauses(self) -> None:
        tokens, code = self._tokens, self.code
        while True:
            self._loop()
            while tokens[self._at] == "if":
                self._at += 1
                self._expression(OR)
                code += (c.FILTER, self.loops[-1].start - len(code), 0, self._at)
                self.loops[-1].is_filtered = True
            if tokens[self._at] != "for":
                return
            self._at += 1

    def _loop(self) -> None:
        code, first, names = self.code, self._at, self._names()
        if len(self.loops) == MAX_DEPTH:
            raise Fault(first, f"this is nested too deeply: the limit is {MAX_DEPTH} loops.")
        self._expect("in", "`in`")
        at = self._at
        self._expression(OR)
        used, outer = set(self._tokens[at : self._at]), self.loops[-1:]
        is_fixed = not any(used & loop.names.keys() for loop in self.loops)
        repeater = outer[0].cell if outer and is_fixed and not outer[0].is_filtered else 0
        cell = self._memory.blank(2 + len(names))
        cells = {name: place for place, name in enumerate(names, cell + 2)}
        hidden = {name: self._cells[name] for name in names if name in self._cells}
        code += (c.ITERATE, cell, repeater, at)
        self.loops.append(Loop(cell, len(code), cells, hidden))
        code += (c.NEXT, cell, 0, at)
        code += (c.UNPACK, len(names), 0, first) * (len(names) > 1)
        for name, place in cells.items():
            code += (c.STORE, place, 0, first)
            self.loop_names[place] = name
        self._cells.update(cells)

    def _names(self) -> list[str]:
        tokens, names = self._tokens, list[str]()
        self._at += (is_bracketed := tokens[self._at] == "(")
        while not names or tokens[self._at - 1] == ",":
            if not is_name(token := tokens[self._at]) or token in KEYWORDS or token in names:
                raise Fault(self._at, advice.unexpected(token, "a new name for the loop's item"))
            names.append(token)
            self._at += 1 + (tokens[self._at + 1] == ",")
        if is_bracketed:
            self._expect(")", "a comma or `)`")
        return names


def _read_constant(token: str, at: int) -> object:
    if token[0] in QUOTES:
        return read_string(token, at)
    if token[:2].lstrip(".")[:1].isdecimal():
        return read_number(token, at)
    raise Fault(at, advice.unexpected(token, "a value"))
