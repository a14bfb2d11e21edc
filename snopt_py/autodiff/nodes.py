"""The elementary step of a forward sweep (Griewank and Walther 2008).

For a node with the operation f and the argument values a and b,

    value = f(a, b),    by_left = df/da,    by_right = df/db.

A function of one argument has by_right = 0. At a kink, the partials are those of one side. A value that is
undefined is NaN. A pole is NaN too, since 1 / (1 / 0) would otherwise have a value but a wrong derivative.
"""

from cython.cimports.libc.math import (
    NAN,
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    copysign,
    cos,
    cosh,
    exp,
    fabs,
    floor,
    isnan,
    log,
    log10,
    pow,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
    trunc,
)
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.autodiff.operations import (
    ABS,
    ACOS,
    ACOSH,
    ADD,
    ASIN,
    ASINH,
    ATAN,
    ATAN2,
    BELOW,
    COS,
    COSH,
    DIVIDE,
    EXP,
    FLOOR,
    LOG,
    LOG10,
    MAX,
    MIN,
    MULTIPLY,
    NEGATE,
    POWER,
    SIN,
    SINH,
    SQRT,
    SUBTRACT,
    TAN,
    TANH,
    TRUNCATE,
    WHEN,
)
from snopt_py.linalg.sparse.arrays import Integers, Reals


class Nodes:
    """A graph as arrays indexed by node, with the storage that the sweeps of its tapes share."""

    def __init__(
        self,
        variables: int,
        operation: Integers,
        left: Integers,
        right: Integers,
        degree: Integers,
        value: Reals,
    ) -> None:
        """`value` has those of the constants."""
        self.variables, self.moves = variables, 0
        self.operation, self.left, self.right, self.degree, self.value = operation, left, right, degree, value
        self.by_left, self.by_right, self.adjoint = (
            work_reals(len(value)),
            work_reals(len(value)),
            work_reals(len(value)),
        )

    def private_copy(self) -> "Nodes":
        """Return the same graph with storage of its own, so that a solve can sweep it without the GIL."""
        arrays = as_array(self.operation), as_array(self.left), as_array(self.right), as_array(self.degree)
        return Nodes(self.variables, *arrays, as_array(self.value).copy())

    def move_to(self, x: Reals) -> None:
        """Give the variables these values. `moves` counts the calls that changed any."""
        has_moved = False
        for j in range(self.variables):
            if self.value[j] != x[j] or copysign(1.0, self.value[j]) != copysign(1.0, x[j]):
                has_moved = True
            self.value[j] = x[j]
        self.moves += has_moved

    def compute(self, k: int) -> None:
        """Set the value and the partials of node k, whose arguments must have their values."""
        kind, a, b = self.operation[k], self.value[self.left[k]], self.value[self.right[k]]
        if kind <= NEGATE:
            self._arithmetic(k, kind, a, b)
        elif kind <= ATAN:
            self._elementary(k, kind, a)
        elif kind < ABS:
            self._hyperbolic(k, kind, a)
        else:
            self._piecewise(k, kind, a, b)

    def _set(self, k: int, value: float, by_left: float, by_right: float) -> None:
        self.value[k], self.by_left[k], self.by_right[k] = value, by_left, by_right

    def _arithmetic(self, k: int, kind: int, a: float, b: float) -> None:
        if kind == MULTIPLY:
            self._set(k, a * b, b, a)
        elif kind == ADD:
            self._set(k, a + b, 1.0, 1.0)
        elif kind == SUBTRACT:
            self._set(k, a - b, 1.0, -1.0)
        elif kind == DIVIDE:
            self._set(k, a / b if b != 0.0 else NAN, 1.0 / b, -a / b / b)
        elif kind == POWER:
            power = pow(a, b) if a != 0.0 or b >= 0.0 else NAN
            by_exponent = power * log(a) if self.degree[self.right[k]] and power != 0.0 else 0.0
            self._set(k, power, b * pow(a, b - 1.0) if b != 0.0 else 0.0, by_exponent)
        elif kind == ATAN2:
            self._set(k, atan2(a, b), b / (a * a + b * b), -a / (a * a + b * b))
        else:
            self._set(k, -a, -1.0, 0.0)

    def _elementary(self, k: int, kind: int, a: float) -> None:
        if kind == SQRT:
            self._set(k, sqrt(a), 0.5 / sqrt(a), 0.0)
        elif kind == EXP:
            power = exp(a)
            self._set(k, power, power, 0.0)
        elif kind == LOG:
            self._set(k, log(a) if a != 0.0 else NAN, 1.0 / a, 0.0)
        elif kind == LOG10:
            self._set(k, log10(a) if a != 0.0 else NAN, 1.0 / (a * log(10.0)), 0.0)
        elif kind == SIN:
            self._set(k, sin(a), cos(a), 0.0)
        elif kind == COS:
            self._set(k, cos(a), -sin(a), 0.0)
        elif kind == TAN:
            self._set(k, tan(a), 1.0 / (cos(a) * cos(a)), 0.0)
        elif kind == ASIN:
            self._set(k, asin(a), 1.0 / sqrt((1.0 - a) * (1.0 + a)), 0.0)
        elif kind == ACOS:
            self._set(k, acos(a), -1.0 / sqrt((1.0 - a) * (1.0 + a)), 0.0)
        else:
            self._set(k, atan(a), 1.0 / (1.0 + a * a), 0.0)

    def _hyperbolic(self, k: int, kind: int, a: float) -> None:
        if kind == SINH:
            self._set(k, sinh(a), cosh(a), 0.0)
        elif kind == COSH:
            self._set(k, cosh(a), sinh(a), 0.0)
        elif kind == TANH:
            self._set(k, tanh(a), 1.0 / (cosh(a) * cosh(a)), 0.0)
        elif kind == ASINH:
            self._set(k, asinh(a), 1.0 / sqrt(a * a + 1.0), 0.0)
        elif kind == ACOSH:
            self._set(k, acosh(a), 1.0 / sqrt((a - 1.0) * (a + 1.0)), 0.0)
        else:
            self._set(k, atanh(a), 1.0 / ((1.0 - a) * (1.0 + a)), 0.0)

    def _piecewise(self, k: int, kind: int, a: float, b: float) -> None:
        if kind == WHEN and a == 0.0:
            self._set(k, 0.0, 0.0, 0.0)
        elif isnan(a) or isnan(b):
            self._set(k, NAN, 0.0, 0.0)
        elif kind == ABS:
            self._set(k, fabs(a), 1.0 if a >= 0.0 else -1.0, 0.0)
        elif (kind == MIN and a <= b) or (kind == MAX and a >= b):
            self._set(k, a, 1.0, 0.0)
        elif kind <= WHEN:
            self._set(k, b, 0.0, 1.0)
        elif kind == FLOOR:
            self._set(k, floor(a), 0.0, 0.0)
        elif kind == TRUNCATE:
            self._set(k, trunc(a), 0.0, 0.0)
        elif kind == BELOW:
            self._set(k, 1.0 if a < b else 0.0, 0.0, 0.0)
        else:
            self._set(k, 1.0 if a == b else 0.0, 0.0, 0.0)
