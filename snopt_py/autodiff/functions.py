"""Expressions in the forms that a Problem takes: callables, or coefficients where those say it all."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from snopt_py.autodiff.nodes import Nodes
from snopt_py.autodiff.operations import MULTIPLY
from snopt_py.autodiff.tape import Tape
from snopt_py.linalg.sparse.arrays import Reals

MOST_PRODUCTS = 5e6  # A quadratic that takes more to multiply out is cheaper to keep as an expression.


class VectorFunction:
    def __init__(self, nodes: Nodes, outputs: Sequence[int]) -> None:
        self.tape = Tape(nodes, np.array(outputs, np.intc))
        self.shape = len(outputs), nodes.variables

    def __call__(self, x: ArrayLike) -> tuple[Reals, sp.coo_array]:
        values, derivatives = self.tape.evaluate(np.ascontiguousarray(x, np.float64))
        return values, self._matrix(derivatives)

    def pattern(self) -> sp.coo_array:
        return self._matrix(np.ones(self.tape.pattern.count))

    def _matrix(self, entries: Reals) -> sp.coo_array:
        pattern = self.tape.pattern
        return sp.coo_array((entries, (pattern.row.copy(), pattern.column.copy())), self.shape)


class ScalarFunction:
    def __init__(self, nodes: Nodes, output: int, factor: float = 1.0) -> None:
        self.tape = Tape(nodes, np.array([output], np.intc))
        self.factor = factor

    def __call__(self, x: ArrayLike) -> tuple[float, Reals]:
        values, derivatives = self.tape.evaluate(np.ascontiguousarray(x, np.float64))
        gradient = np.zeros(self.tape.nodes.variables)
        gradient[self.tape.pattern.column] = self.factor * derivatives
        return self.factor * float(values[0]), gradient


class Quadratic(NamedTuple):
    constant: float
    cost: Reals
    hessian: sp.csc_array


def multiply_out(function: ScalarFunction) -> Quadratic | None:
    """Return the coefficients of a function of degree 2, or None if they would take too long to form.

    Its only nonlinear nodes are products of two affine forms, with constant gradients p and q and a constant
    adjoint w. The Hessian is the sum of w (pq' + qp') over those nodes.
    """
    nodes = function.tape.nodes
    origin = np.zeros(nodes.variables)
    constant, cost = function(origin)
    path, degree = np.asarray(function.tape.path), np.asarray(nodes.degree)
    left, right = np.asarray(nodes.left)[path], np.asarray(nodes.right)[path]
    is_product = (np.asarray(nodes.operation)[path] == MULTIPLY) & (degree[left] == 1) & (degree[right] == 1)
    weights = function.factor * np.asarray(nodes.adjoint)[path[is_product]]
    first, second = (VectorFunction(nodes, side[is_product])(origin)[1].tocsr() for side in (left, right))
    if np.diff(first.indptr).astype(float) @ np.diff(second.indptr) > MOST_PRODUCTS:
        return None
    first.data *= np.repeat(weights, np.diff(first.indptr))
    half = first.T @ second
    return Quadratic(constant, cost, sp.csc_array(half + half.T))
