"""The grammar of rules. Operators bind as they do in Python, and a chain of them is one loop."""

from solver.errors import excerpt
from solver.formats.rules import advice, terms
from solver.formats.rules.comparisons import Comparer
from solver.formats.rules.functions import apply
from solver.formats.rules.scope import Scope
from solver.formats.rules.terms import Items, String, Term, number
from solver.formats.rules.tokens import END, QUOTES, Fault, read_number, read_string, tokenise
from solver.problems.expressions import MAX_DEPTH

CHOICE, OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN = range(8)
BINDING = {"if": CHOICE, "or": OR, "and": AND, "+": SUM, "-": SUM, "*": PRODUCT} | dict.fromkeys(
    ("==", "!=", "<", "<=", ">", ">=", "in", "not"), COMPARISON
)
CLOSING = {"(": ")", "[": "]", "{": "}"}
NODES_PER_TOKEN, SPARE_NODES = 20, 1000


def parse(text: str, scope: Scope) -> Term:
    """Raises Fault."""
    parser = _Parser(text, scope)
    term = parser.expression(CHOICE)
    parser.expect(END, "an operator")
    return term


class _Parser:
    def __init__(self, text: str, scope: Scope) -> None:
        self._tokens = tokenise(text)
        self._scope = scope
        self._comparer = Comparer(scope, SPARE_NODES + NODES_PER_TOKEN * len(self._tokens))
        self._at = 0
        self._depth = 0

    def expression(self, weakest: int) -> Term:
        """Read on while the operators bind at least as tightly as `weakest`."""
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise terms.too_deep(self._at)
        term = self._operand(weakest)
        while (binding := BINDING.get(self._tokens[self._at], -1)) >= weakest:
            term = self._choice(term) if binding == CHOICE else self._chain(term, binding)
        self._depth -= 1
        return term

    def expect(self, token: str, wanted: str) -> None:
        if self._tokens[self._at] != token:
            raise Fault(self._at, advice.unexpected(self._tokens[self._at], wanted))
        self._at += 1

    def _choice(self, then: Term) -> Term:
        self._at += 1
        test = self.expression(OR)
        self.expect("else", "`else`")
        return terms.choose(then.at, test, then, self.expression(CHOICE))

    def _chain(self, first: Term, binding: int) -> Term:
        operands, operators = [first], []
        while BINDING.get(operator := self._tokens[self._at]) == binding:
            self._at += 1
            if operator == "not":
                self.expect("in", "`in`")
                operator = "not in"
            operators.append(operator)
            operands.append(self.expression(binding + 1))
        if binding == COMPARISON:
            return self._comparer.chain(operands, operators)
        if binding == SUM:
            signs = [1, *(1 if each == "+" else -1 for each in operators)]
            return terms.add(first.at, list(map(number, operands)), signs)
        if binding == PRODUCT:
            return terms.multiply(first.at, list(map(number, operands)))
        return terms.logic(first.at, "or" if binding == OR else "and", operands)

    def _operand(self, weakest: int) -> Term:
        at, token = self._at, self._tokens[self._at]
        if token == END:
            raise Fault(at, advice.unexpected(token, "a value"))
        self._at += 1
        if (token[0].isalpha() or token[0] == "_") and token not in advice.KEYWORDS:
            if self._tokens[self._at] == "(":
                return self._call(at, token)
            return self._variable(at, token)
        if token[0] in QUOTES:
            return String(at, read_string(token, at))
        if token[:2].lstrip(".")[:1].isdecimal():
            return terms.constant(at, read_number(token, at))
        if token in CLOSING:
            return self._bracketed(at, token)
        if token in ("-", "+"):
            return terms.add(at, [number(self.expression(SIGN))], [1 if token == "+" else -1])
        if token in ("True", "False"):
            return terms.constant(at, int(token == "True"))
        if token != "not":
            raise Fault(at, advice.unexpected(token, "a value"))
        if weakest > NOT:
            raise Fault(at, "here `not` needs brackets around it, as in `(not a)`.")
        return terms.logic(at, "not", [self.expression(NOT)])

    def _variable(self, at: int, name: str) -> Term:
        if (index := self._scope.positions.get(name)) is None:
            raise Fault(at, advice.unknown_variable(name, self._scope))
        return self._scope.term(at, index)

    def _bracketed(self, at: int, opening: str) -> Term:
        items = self._items(CLOSING[opening])
        if opening == "(" and len(items) == 1 and self._tokens[self._at - 2] != ",":
            return items[0]
        return Items(at, items)

    def _items(self, closing: str) -> list[Term]:
        items = []
        while self._tokens[self._at] != closing:
            items.append(self.expression(CHOICE))
            if self._tokens[self._at] != closing:
                self.expect(",", f"an operator, a comma or `{closing}`")
        self._at += 1
        return items

    def _call(self, at: int, name: str) -> Term:
        if name not in advice.FUNCTIONS:
            raise Fault(at, advice.unknown_function(name))
        self._at += 1
        arguments = self._items(")")
        if name != "var":
            return apply(at, name, arguments, self._comparer)
        match arguments:
            case [String(place, wanted)]:
                if (index := self._scope.positions.get(wanted)) is not None:
                    return self._scope.term(at, index)
                match = self._scope.nearest_name(wanted)
                raise Fault(place, f"{excerpt(wanted)} is not in `domains`.{match}")
        raise Fault(at, "var() takes one name in quotes, as in var('rear seats').")
