"""Exact sparse Hessians from a tape (Griewank and Walther 2008).

Let node k compute f_k from its arguments, and let a[k] be its adjoint in a weighted sum y of the outputs.
The chain rule gives

    Hessian of y  =  sum over k, and over arguments i and j of k, of  a[k] d2f_k/dv[i]dv[j] g_i g_j'  =  G'DG,

where g_i, a row of G, is the gradient of node i with respect to the variables. One reverse sweep gives all
the adjoints in D, and a second tape, whose outputs are the arguments, gives G. The patterns of G and D are
fixed when the tape is built. Linear nodes have no second partials, so they add nothing to either.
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

MOST_PRODUCTS = 2e7  # A pattern that takes more multiplications to form counts as dense.
MOST_NODES = 50_000_000  # This limits the total length of the paths on the second tape.

# A second partial is a function of the arguments a and b, the node's value v, and its partial d = dv/da.
Partial = Callable[[Reals, Reals, Reals, Reals], Reals]

_D2_DA2: dict[int, Partial] = {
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
_D2_DA_DB: dict[int, Partial] = {
    op.MULTIPLY: lambda a, b, v, d: np.ones(len(a)),
    op.DIVIDE: lambda a, b, v, d: -d * d,
    op.POWER: lambda a, b, v, d: a ** (b - 1) * (1 + b * np.log(a)),
    op.ATAN2: lambda a, b, v, d: (a * a - b * b) / (a * a + b * b) ** 2,
}
_D2_DB2: dict[int, Partial] = {
    op.DIVIDE: lambda a, b, v, d: 2 * v * d * d,
    op.POWER: lambda a, b, v, d: v * np.log(a) ** 2,
    op.ATAN2: lambda a, b, v, d: 2 * a * b / (a * a + b * b) ** 2,
}


class _Terms(NamedTuple):
    """The nodes of one operation, with the two arguments in which `partial` differentiates each."""

    partial: Partial
    node: NDArray[np.intc]
    first: NDArray[np.intc]
    second: NDArray[np.intc]


class HessianTape:
    """It serves one solve at a time. Building it raises MemoryError if expressions nest too deeply."""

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
        """Return the Hessian of weights'outputs. A second derivative that does not exist counts as zero."""
        value, slope, adjoint = self.tape.weigh(x, weights)
        entries = [np.zeros(0)]
        for partial, node, _, _ in self.terms:
            arguments = value[self.left[node]], value[self.right[node]], value[node], slope[node]
            entries.append(adjoint[node] * partial(*arguments))
        self.weights.data = sums(self.place, _finite(np.concatenate(entries)), self.weights.nnz)
        self.gradients.data = self.transposed.data = _finite(self.inner.evaluate(x)[1])
        return self.transposed @ (self.weights @ self.gradients)

    def pattern(self) -> sp.csc_array | None:
        """Return the Hessian's pattern, or None if it would take too long to form."""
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
            (_D2_DA2, left, left),
            (_D2_DA_DB, left, right),
            (_D2_DA_DB, right, left),
            (_D2_DB2, right, right),
        ):
            counts = varies[first[program]] & varies[second[program]]
            for kind in sorted(partials.keys() & set(np.unique(operation[counts]).tolist())):
                node = program[counts & (operation == kind)]
                yield _Terms(partials[kind], node, first[node], second[node])


def _compressed(
    row: NDArray[np.integer], column: NDArray[np.integer], shape: tuple[int, int]
) -> sp.csr_array:
    """Return a matrix of zeros whose entries are in the given order, which must be by rows."""
    return sp.csr_array((np.zeros(len(row)), column, np.searchsorted(row, np.arange(shape[0] + 1))), shape)


def _finite(values: Reals) -> Reals:
    return np.where(np.isfinite(values), values, 0.0)
