"""A nonlinear problem from a .nl file (Gay 2005), as CasADi expressions.

CasADi's own reader is not used, because it refuses `if`, `min` and `max`.
"""

import operator
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import casadi as ca
import numpy as np
import scipy.sparse as sp

from comparison.model import Model, Values, Vector

HEADER_LINES = 10
# The operators, by their codes in the file. Those of the last kind take a list of any length.
UNARY = {
    13: ca.floor,
    14: ca.ceil,
    15: ca.fabs,
    16: operator.neg,
    34: ca.logic_not,
    37: ca.tanh,
    38: ca.tan,
    39: ca.sqrt,
    40: ca.sinh,
    41: ca.sin,
    42: ca.log10,
    43: ca.log,
    44: ca.exp,
    45: ca.cosh,
    46: ca.cos,
    47: ca.atanh,
    49: ca.atan,
    50: ca.asinh,
    51: ca.asin,
    52: ca.acosh,
    53: ca.acos,
}
BINARY = {
    0: ca.plus,
    1: ca.minus,
    2: ca.times,
    3: ca.rdivide,
    4: ca.fmod,
    5: ca.power,
    20: ca.logic_or,
    21: ca.logic_and,
    22: ca.lt,
    23: ca.le,
    24: ca.eq,
    28: ca.ge,
    29: ca.gt,
    30: ca.ne,
    48: ca.atan2,
}
IF_THEN_ELSE = 35
LISTED = {11: ca.fmin, 12: ca.fmax, 54: ca.plus}


@dataclass
class NlModel(Model):
    start: Vector
    x: ca.SX
    objective: ca.SX
    rows: ca.SX

    @cached_property
    def _function(self) -> ca.Function:
        f, c = self.objective, self.rows
        return ca.Function("values", [self.x], [f, ca.gradient(f, self.x), c, ca.jacobian(c, self.x)])

    def evaluate(self, x: Vector) -> Values:
        f, g, c, jacobian = self._function(x)
        return Values(float(f), g.full().ravel(), c.full().ravel(), sp.csr_array(jacobian.sparse()))


class _Text:
    """`take` reads one field for each of the codes: c a letter, s a name, d a real, h or i an integer."""

    def __init__(self, body: bytes) -> None:
        self.words = re.sub(r"#.*", "", body.decode()).split()[::-1]

    def __bool__(self) -> bool:
        return bool(self.words)

    def take(self, codes: str) -> Iterator[Any]:
        for code in codes:
            word = self.words.pop()
            if code == "c" and word[1:]:
                self.words.append(word[1:])
            yield word[0] if code == "c" else word if code == "s" else (float if code == "d" else int)(word)


class _Binary:
    def __init__(self, body: bytes) -> None:
        self.body, self.at = body, 0

    def __bool__(self) -> bool:
        return self.at < len(self.body)

    def take(self, codes: str) -> Iterator[Any]:
        for code in codes:
            layout = f"<{next(self.take('i'))}s" if code == "s" else f"<{code}"
            [value] = struct.unpack_from(layout, self.body, self.at)
            self.at += struct.calcsize(layout)
            yield value.decode() if code in "cs" else value


class _Reader:
    def __init__(self, content: bytes) -> None:
        *header, body = content.split(b"\n", HEADER_LINES)
        self.fields = (_Binary if content.startswith(b"b") else _Text)(body)
        self.n, self.m = map(int, header[1].split()[:2])
        self.x = ca.SX.sym("x", self.n)
        self.variables = dict(enumerate(self.x.elements()))  # The defined variables join these.
        self.rows, self.objective, self.sense = [ca.SX(0)] * self.m, ca.SX(0), 1.0
        self.start, self.bounds = np.zeros(self.n), {"r": (np.zeros(0), np.zeros(0))}

    def one(self, code: str) -> Any:
        return next(self.fields.take(code))

    def entries(self, count: int, code: str = "d") -> list[tuple[int, float]]:
        return [(self.one("i"), self.one(code)) for _ in range(count)]

    def linear_part(self, count: int) -> ca.SX:
        return sum((value * self.variables[j] for j, value in self.entries(count)), ca.SX(0))

    def expression(self) -> ca.SX:
        letter = self.one("c")
        if letter == "v":
            return self.variables[self.one("i")]
        if letter != "o":
            return ca.SX(self.one({"n": "d", "s": "h", "l": "i"}[letter]))
        code = self.one("i")
        if code in UNARY:
            return UNARY[code](*self.operands(1))
        if code in BINARY:
            return BINARY[code](*self.operands(2))
        if code == IF_THEN_ELSE:
            return ca.if_else(*self.operands(3))
        if code in LISTED:
            return reduce(LISTED[code], self.operands(self.one("i")))
        raise ValueError(f"the recheck does not know the operator o{code}")

    def operands(self, count: int) -> list[ca.SX]:
        return [self.expression() for _ in range(count)]

    def interval(self) -> tuple[float, float]:
        match self.one("c"):
            case "0":
                return self.one("d"), self.one("d")
            case "1":
                return -np.inf, self.one("d")
            case "2":
                return self.one("d"), np.inf
            case "3":
                return -np.inf, np.inf
            case "4":
                return (value := self.one("d")), value
        raise ValueError("the recheck does not know complementarity constraints")

    def segment(self) -> None:
        match letter := self.one("c"):
            case "V":
                j, count, _ = self.fields.take("iii")
                self.variables[j] = self.linear_part(count) + self.expression()
            case "C" | "J":
                i = self.one("i")
                self.rows[i] += self.expression() if letter == "C" else self.linear_part(self.one("i"))
            case "O" | "G":
                number, detail = self.fields.take("ii")
                part = self.expression() if letter == "O" else self.linear_part(detail)
                if number == 0:
                    self.objective += part
                    self.sense = -1.0 if letter == "O" and detail else self.sense
            case "b" | "r":
                intervals = [self.interval() for _ in range(self.n if letter == "b" else self.m)]
                self.bounds[letter] = tuple(np.reshape(intervals, (-1, 2)).T)
            case "x":
                for j, value in self.entries(self.one("i")):
                    self.start[j] = value
            case "d":
                self.entries(self.one("i"))
            case "k":
                list(self.fields.take("i" * self.one("i")))
            case "S":
                kind, count, _ = self.fields.take("iis")
                self.entries(count, "d" if kind & 4 else "i")
            case _:
                raise ValueError(f"the recheck does not know the segment {letter}")


def read_nl(content: bytes) -> NlModel:
    reader = _Reader(content)
    while reader.fields:
        reader.segment()
    rows = ca.densify(ca.vertcat(ca.SX(0, 1), *reader.rows))
    bounds = *reader.bounds["b"], *reader.bounds["r"]
    return NlModel(reader.sense, *bounds, reader.start, reader.x, ca.densify(reader.objective), rows)
