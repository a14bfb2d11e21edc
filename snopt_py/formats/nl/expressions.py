"""Expressions in prefix notation, read without recursion."""

from collections.abc import Callable
from functools import partial, reduce
from typing import NamedTuple

from snopt_py.autodiff import operations as op
from snopt_py.autodiff.graph import Graph
from snopt_py.formats.nl.tokens import Tokens


class _Operator(NamedTuple):
    arguments: int | None  # It is None if the number of arguments follows the operator.
    build: Callable[..., int]


_UNARY = {
    13: op.FLOOR, 15: op.ABS, 16: op.NEGATE, 37: op.TANH, 38: op.TAN, 39: op.SQRT, 40: op.SINH, 41: op.SIN,
    42: op.LOG10, 43: op.LOG, 44: op.EXP, 45: op.COSH, 46: op.COS, 47: op.ATANH, 49: op.ATAN, 50: op.ASINH,
    51: op.ASIN, 52: op.ACOSH, 53: op.ACOS,
}  # fmt: skip
_BINARY = {
    0: op.ADD, 1: op.SUBTRACT, 2: op.MULTIPLY, 3: op.DIVIDE, 5: op.POWER, 22: op.BELOW, 24: op.EQUAL,
    48: op.ATAN2, 76: op.POWER, 78: op.POWER,
}  # fmt: skip
_REFUSED = {
    56: "precision", 57: "round", 58: "trunc", 59: "count", 60: "numberof", 61: "numberof", 62: "atleast",
    63: "atmost", 64: "piecewise-linear term", 65: "symbolic if", 66: "exactly", 67: "not atleast",
    68: "not atmost", 69: "not exactly", 72: "implies", 73: "iff", 74: "alldiff", 75: "somesame",
}  # fmt: skip


def _operators(graph: Graph) -> dict[int, _Operator]:
    unary, binary, negation = graph.unary, graph.binary, graph.negation

    def chain(link: Callable[[int, int], int]) -> _Operator:
        return _Operator(None, lambda *arguments: reduce(link, arguments))

    def both(a: int, b: int) -> int:
        return binary(op.WHEN, a, b)

    def either(a: int, b: int) -> int:
        return negation(both(negation(a), negation(b)))

    def quotient(a: int, b: int) -> int:
        return unary(op.TRUNCATE, binary(op.DIVIDE, a, b))

    return {
        **{code: _Operator(1, partial(unary, operation)) for code, operation in _UNARY.items()},
        **{code: _Operator(2, partial(binary, operation)) for code, operation in _BINARY.items()},
        4: _Operator(2, lambda a, b: binary(op.SUBTRACT, a, binary(op.MULTIPLY, b, quotient(a, b)))),  # mod
        6: _Operator(2, lambda a, b: binary(op.MAX, binary(op.SUBTRACT, a, b), graph.constant(0.0))),  # less
        11: chain(partial(binary, op.MIN)),
        12: chain(partial(binary, op.MAX)),
        14: _Operator(1, lambda a: unary(op.NEGATE, unary(op.FLOOR, unary(op.NEGATE, a)))),  # ceil
        20: _Operator(2, either),
        21: _Operator(2, both),
        23: _Operator(2, lambda a, b: negation(binary(op.BELOW, b, a))),  # <=
        28: _Operator(2, lambda a, b: negation(binary(op.BELOW, a, b))),  # >=
        29: _Operator(2, lambda a, b: binary(op.BELOW, b, a)),  # >
        30: _Operator(2, lambda a, b: negation(binary(op.EQUAL, a, b))),  # !=
        34: _Operator(1, negation),
        35: _Operator(3, graph.choice),
        54: chain(partial(binary, op.ADD)),
        55: _Operator(2, quotient),
        70: chain(both),
        71: chain(either),
        77: _Operator(1, lambda a: binary(op.MULTIPLY, a, a)),
    }


class ExpressionReader:
    def __init__(self, tokens: Tokens, graph: Graph) -> None:
        self.tokens = tokens
        self.graph = graph
        self.operators = _operators(graph)
        self.defined: dict[int, int] = {}  # It maps each defined variable to its node.

    def read(self) -> int:
        """Return the expression's node."""
        waiting: list[tuple[Callable[..., int], int, list[int]]] = []
        while True:
            letter = self.tokens.letter()
            if letter == "o":
                waiting.append((*self._operator(), []))
                continue
            node = self._leaf(letter)
            while waiting:
                build, count, arguments = waiting[-1]
                arguments.append(node)
                if len(arguments) < count:
                    break
                waiting.pop()
                node = build(*arguments)
            else:
                return node

    def variable(self) -> int:
        number = self.tokens.integer()
        if 0 <= number < self.graph.variables:
            return number
        if number not in self.defined:
            self.tokens.fail(f"variable {number} is neither declared nor defined before this")
        return self.defined[number]

    def _operator(self) -> tuple[Callable[..., int], int]:
        code = self.tokens.integer()
        if code in _REFUSED:
            self.tokens.fail(f"the operator o{code} ({_REFUSED[code]}) is not supported")
        if code not in self.operators:
            self.tokens.fail(f"there is no operator o{code}")
        operator = self.operators[code]
        count = operator.arguments or self.tokens.integer()
        if count < 1:
            self.tokens.fail(f"the operator o{code} cannot take {count} arguments")
        return operator.build, count

    def _leaf(self, letter: str) -> int:
        if letter == "v":
            return self.variable()
        if letter in ("f", "h"):
            self.tokens.fail("imported functions and their string arguments are not supported")
        if letter not in ("n", "s", "l"):
            self.tokens.fail(f"'{letter}' starts no term" if letter else "the file ends within an expression")
        return self.graph.constant(
            self.tokens.real() if letter == "n" else self.tokens.integer(letter == "s")
        )
