"""Expressions in prefix notation, read without recursion."""

from collections.abc import Callable
from functools import partial, reduce
from typing import NamedTuple

import numpy as np
from cython.cimports.snopt_py.linalg.sparse.views import as_array

from snopt_py.autodiff import operations as op
from snopt_py.autodiff.graph import Graph
from snopt_py.formats.nl.tokens import Tokens
from snopt_py.linalg.sparse.arrays import integers, lengthened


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


SUM, CODES = 54, 81  # A sum has any number of terms. No operator has a code as large as the second.


def _composites(graph: Graph) -> dict[int, _Operator]:
    """Return the operators that take several nodes to express."""
    unary, binary, negation = graph.unary, graph.binary, graph.negation

    def chain(link: Callable[[int, int], int]) -> _Operator:
        return _Operator(None, lambda *arguments: reduce(link, arguments))

    def both(a: int, b: int) -> int:
        return binary(op.WHEN, a, b)

    def either(a: int, b: int) -> int:
        return negation(both(negation(a), negation(b)))

    def quotient(a: int, b: int) -> int:
        return unary(op.TRUNCATE, binary(op.DIVIDE, a, b))

    def logistic(a: int) -> int:
        """This is 1 / (1 + exp(-a)), in a form that cannot overflow."""
        one, small = graph.constant(1.0), unary(op.EXP, unary(op.NEGATE, unary(op.ABS, a)))
        return binary(op.DIVIDE, graph.choice(is_negative(a), small, one), binary(op.ADD, one, small))

    def signed_power(a: int, b: int) -> int:
        power = binary(op.POWER, unary(op.ABS, a), b)
        return graph.choice(is_negative(a), unary(op.NEGATE, power), power)

    def is_negative(a: int) -> int:
        return binary(op.BELOW, a, graph.constant(0.0))

    return {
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
        55: _Operator(2, quotient),
        70: chain(both),
        71: chain(either),
        77: _Operator(1, lambda a: binary(op.MULTIPLY, a, a)),
        79: _Operator(1, logistic),
        80: _Operator(2, signed_power),
    }


class ExpressionReader:
    """Each operator that waits for arguments has its code, and where they begin and end in `_arguments`."""

    def __init__(self, tokens: Tokens, graph: Graph) -> None:
        self.tokens, self.graph, self._composites = tokens, graph, _composites(graph)
        self.defined: dict[int, int] = {}  # It maps each defined variable to its node.
        self._operation, self._arity = integers(CODES), integers(CODES)  # These are for the plain operators.
        for arity, table in (1, _UNARY), (2, _BINARY), (0, {SUM: op.ADD}):
            as_array(self._operation)[list(table)], as_array(self._arity)[list(table)] = (
                list(table.values()),
                arity,
            )
        self._arguments, self._code, self._first = integers(64), integers(64), integers(64)
        self._end = np.zeros(64, np.longlong)

    def read(self) -> int:
        """Return the expression's node."""
        waiting = count = 0
        while True:
            letter = self.tokens.letter()
            if letter == ord("o"):
                self._open_operator(waiting, count)
                waiting += 1
                continue
            node = self._leaf(letter)
            while waiting:
                if count == len(self._arguments):
                    self._arguments = lengthened(as_array(self._arguments), count)
                self._arguments[count] = node
                count += 1
                if count < self._end[waiting - 1]:
                    break
                waiting -= 1
                node, count = (
                    self._build(self._code[waiting], self._first[waiting], count),
                    self._first[waiting],
                )
            else:
                return node

    def variable(self) -> int:
        number = self.tokens.integer()
        if 0 <= number < self.graph.variables:
            return number
        if number not in self.defined:
            self.tokens.fail(f"variable {number} is neither declared nor defined before this")
        return self.defined[number]

    def _open_operator(self, k: int, first: int) -> None:
        code, count = self.tokens.integer(), 0
        if 0 <= code < CODES and self._operation[code]:
            count = self._arity[code]
        elif code in self._composites:
            count = self._composites[code].arguments or 0
        elif code in _REFUSED:
            self.tokens.fail(f"the operator o{code} ({_REFUSED[code]}) is not supported")
        else:
            self.tokens.fail(f"there is no operator o{code}")
        if (count := count or self.tokens.integer()) < 1:
            self.tokens.fail(f"the operator o{code} cannot take {count} arguments")
        if k == len(self._code):
            self._code, self._first = (
                lengthened(as_array(self._code), k),
                lengthened(as_array(self._first), k),
            )
            self._end = np.resize(self._end, 2 * k)
        self._code[k], self._first[k], self._end[k] = code, first, first + count

    def _build(self, code: int, first: int, end: int) -> int:
        if not self._operation[code]:
            return self._composites[code].build(*[self._arguments[k] for k in range(first, end)])
        node = self._arguments[first]
        if self._arity[code] == 1:
            return self.graph.unary(self._operation[code], node)
        for k in range(first + 1, end):
            node = self.graph.binary(self._operation[code], node, self._arguments[k])
        return node

    def _leaf(self, letter: int) -> int:
        if letter == ord("v"):
            return self.variable()
        if letter == ord("n"):
            return self.graph.constant(self.tokens.real())
        if letter in (ord("f"), ord("h")):
            self.tokens.fail("imported functions and their string arguments are not supported")
        if letter not in (ord("s"), ord("l")):
            self.tokens.fail(
                f"'{chr(letter)}' starts no term" if letter else "the file ends within an expression"
            )
        return self.graph.constant(self.tokens.integer(letter == ord("s")))
