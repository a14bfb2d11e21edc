"""A nonlinear problem from a .nl file (Gay 2005), as CasADi expressions.

CasADi's own reader is not used, because it refuses `if`, `min` and `max`.
"""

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
# CasADi's names for the operators, by the number of operands. None stands for a list of any length.
OPERATORS = {
    1: "13 floor 14 ceil 15 fabs 16 SX.__neg__ 34 logic_not 37 tanh 38 tan 39 sqrt 40 sinh 41 sin 42 log10 "
    "43 log 44 exp 45 cosh 46 cos 47 atanh 49 atan 50 asinh 51 asin 52 acosh 53 acos",
    2: "0 plus 1 minus 2 times 3 rdivide 4 fmod 5 power 20 logic_or 21 logic_and 22 lt 23 le 24 eq 28 ge "
    "29 gt 30 ne 48 atan2",
    3: "35 if_else",
    None: "11 fmin 12 fmax 54 plus",
}
_BY_CODE = {
    int(code): (count, reduce(getattr, name.split("."), ca))
    for count, listing in OPERATORS.items()
    for code, name in re.findall(r"(\d+) (\S+)", listing)
}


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
        if (code := self.one("i")) not in _BY_CODE:
            raise ValueError(f"the recheck does not know the operator o{code}")
        count, function = _BY_CODE[code]
        operands = [self.expression() for _ in range(count or self.one("i"))]
        return function(*operands) if count else reduce(function, operands)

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
