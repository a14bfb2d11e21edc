"""The second partial derivatives of one node v = f(a, b), after a forward sweep has reached it.

Most are written in terms of the value v and the first partial d = dv/da, which the sweep has stored.
"""

from cython.cimports.libc.math import log, pow

from snopt_py.autodiff.nodes import Nodes
from snopt_py.autodiff.operations import (
    ACOS,
    ACOSH,
    ASIN,
    ASINH,
    ATAN,
    ATAN2,
    ATANH,
    COS,
    DIVIDE,
    LOG,
    LOG10,
    MULTIPLY,
    POWER,
    SIN,
    SQRT,
    TAN,
    TANH,
)


def by_left_twice(nodes: Nodes, k: int) -> float:
    """The node is a power, an atan2, or a smooth function of one argument."""
    kind, a, b = nodes.operation[k], nodes.value[nodes.left[k]], nodes.value[nodes.right[k]]
    v, d = nodes.value[k], nodes.by_left[k]
    if kind == POWER:
        return b * (b - 1.0) * pow(a, b - 2.0)
    if kind == ATAN2:
        return -2.0 * d * a / (a * a + b * b)
    if kind == SQRT:
        return -0.5 * d / a
    if kind in (LOG, LOG10):
        return -d / a
    if kind in (SIN, COS):
        return -v
    if kind in (ASIN, ACOS):
        return a * d * d * d
    if kind in (ASINH, ACOSH):
        return -a * d * d * d
    if kind in (TAN, TANH):
        return (2.0 if kind == TAN else -2.0) * v * d
    if kind in (ATAN, ATANH):
        return (2.0 if kind == ATANH else -2.0) * a * d * d
    return v  # This is for exp, sinh and cosh.


def by_both(nodes: Nodes, k: int) -> float:
    """The node is a product, a quotient, a power or an atan2."""
    kind, a, b = nodes.operation[k], nodes.value[nodes.left[k]], nodes.value[nodes.right[k]]
    if kind == MULTIPLY:
        return 1.0
    if kind == DIVIDE:
        return -nodes.by_left[k] * nodes.by_left[k]
    if kind == POWER:
        return pow(a, b - 1.0) * (1.0 + b * log(a))
    return (a * a - b * b) / (a * a + b * b) / (a * a + b * b)


def by_right_twice(nodes: Nodes, k: int) -> float:
    """The node is a quotient, a power or an atan2."""
    kind, a, b = nodes.operation[k], nodes.value[nodes.left[k]], nodes.value[nodes.right[k]]
    if kind == DIVIDE:
        return 2.0 * nodes.value[k] * nodes.by_left[k] * nodes.by_left[k]
    if kind == POWER:
        return nodes.value[k] * log(a) * log(a)
    return 2.0 * nodes.by_left[k] * a / (a * a + b * b)
