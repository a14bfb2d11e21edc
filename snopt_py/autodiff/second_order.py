"""Exact sparse Hessians, as G'DG.

G has the gradients of the arguments of the nonlinear nodes, and D those nodes' second partials times their
adjoints. Linear nodes, however many, cost nothing here.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from snopt_py.autodiff import operations as op
from snopt_py.autodiff.tape import Tape
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.coo import sums

MOST_PRODUCTS = 2e7
MOST_NODES = 50_000_000  # in all the paths to the arguments

# Of the left and the right argument, the node's value, and its partial by the left.
Partial = Callable[[Reals, Reals, Reals, Reals], Reals]

_TWICE_BY_LEFT: dict[int, Partial] = {
    op.POWER: lambda a, b, v, d: b * (b - 1) * a ** (b - 2),
    op.ATAN2: lambda a, b, v, d: -2 * a * b / (a * a + b * b) ** 2,
    op.SQRT: lambda a, b, v, d: -0.5 * d / a,
    **dict.fromkeys((op.EXP, op.SINH, op.COSH), lambda a, b, v, d: v),
    **dict.fromkeys((op.LOG, op.LOG10), lambda a, b, v, d: -d / a),
    **dict.fromkeys((op.SIN, op.COS), lambda a, b, v, d: -v),
    **dict.fromkeys((op.ASIN, op.ACOS), lambda a, b, v, d: a * d**3),
    **dict.fromkeys((op.ASINH, op.ACOSH), lambda a, b, v, d: -a * d**3),
    op.TAN: lambda a, b, v, d: 2 * v * d,
    op.TANH: lambda a, b, v, d: -2 * v * d,
    op.ATAN: lambda a, b, v, d: -2 * a * d * d,
    op.ATANH: lambda a, b, v, d: 2 * a * d * d,
}
_BY_BOTH: dict[int, Partial] = {
    op.MULTIPLY: lambda a, b, v, d: np.ones(len(a)),
    op.DIVIDE: lambda a, b, v, d: -d * d,
    op.POWER: lambda a, b, v, d: a ** (b - 1) * (1 + b * np.log(a)),
    op.ATAN2: lambda a, b, v, d: (a * a - b * b) / (a * a + b * b) ** 2,
}
_TWICE_BY_RIGHT: dict[int, Partial] = {
    op.DIVIDE: lambda a, b, v, d: 2 * v * d * d,
    op.POWER: lambda a, b, v, d: v * np.log(a) ** 2,
    op.ATAN2: lambda a, b, v, d: 2 * a * b / (a * a + b * b) ** 2,
}


class _Terms(NamedTuple):
    partial: Partial
    node: NDArray[np.intc]
    first: NDArray[np.intc]  # the arguments by which it is differentiated
    second: NDArray[np.intc]


class HessianTape:
    """For one solve at a time. Raises MemoryError if the expressions are nested too deeply."""

    def __init__(self, tape: Tape) -> None:
        self.tape = tape
        self.left, self.right = np.asarray(tape.nodes.left), np.asarray(tape.nodes.right)
        self.terms = list(self._find_terms())
        none = np.zeros(0, np.intc)
        pairs = [np.concatenate([none, *(terms[side] for terms in self.terms)]) for side in (2, 3)]
        arguments, numbers = np.unique(pairs, return_inverse=True)
        first, second = numbers.reshape(2, -1)
        size = len(arguments)
        places, self.place = np.unique(first * size + second, return_inverse=True)
        self.weights = _compressed(*np.divmod(places, max(size, 1)), (size, size))
        self.inner = Tape(tape.nodes, arguments.astype(np.intc), MOST_NODES)
        self.gradients = _compressed(self.inner.row, self.inner.column, (size, tape.nodes.variables))
        self.transposed = self.gradients.T

    def __call__(self, x: Reals, weights: Reals) -> sp.csc_array:
        """Of the weighted sum of the outputs. A second derivative that does not exist counts as zero."""
        value, slope, adjoint = self.tape.weigh(x, weights)
        entries = [np.zeros(0)]
        for partial, node, _, _ in self.terms:
            arguments = value[self.left[node]], value[self.right[node]], value[node], slope[node]
            entries.append(adjoint[node] * partial(*arguments))
        self.weights.data = sums(self.place, _finite(np.concatenate(entries)), self.weights.nnz)
        self.gradients.data = self.transposed.data = _finite(self.inner.evaluate(x)[1])
        return self.transposed @ (self.weights @ self.gradients)

    def pattern(self) -> sp.csc_array | None:
        """None if that would take too long to form."""
        lengths = np.diff(self.gradients.indptr).astype(float)
        self.weights.data, self.gradients.data = np.ones(self.weights.nnz), np.ones(self.gradients.nnz)
        self.transposed.data = self.gradients.data
        if lengths @ (self.weights @ lengths) > MOST_PRODUCTS:
            return None
        return self.transposed @ (self.weights @ self.gradients)

    def _find_terms(self) -> Iterator[_Terms]:
        program, left, right = np.asarray(self.tape.program), self.left, self.right
        operation, varies = (
            np.asarray(self.tape.nodes.operation)[program],
            np.asarray(self.tape.nodes.degree) > 0,
        )
        for partials, first, second in (
            (_TWICE_BY_LEFT, left, left),
            (_BY_BOTH, left, right),
            (_BY_BOTH, right, left),
            (_TWICE_BY_RIGHT, right, right),
        ):
            counts = varies[first[program]] & varies[second[program]]
            for kind in sorted(partials.keys() & set(np.unique(operation[counts]).tolist())):
                node = program[counts & (operation == kind)]
                yield _Terms(partials[kind], node, first[node], second[node])


def _compressed(
    row: NDArray[np.integer], column: NDArray[np.integer], shape: tuple[int, int]
) -> sp.csr_array:
    """The rows must be in order. The entries keep theirs."""
    return sp.csr_array((np.zeros(len(row)), column, np.searchsorted(row, np.arange(shape[0] + 1))), shape)


def _finite(values: Reals) -> Reals:
    return np.where(np.isfinite(values), values, 0.0)
