"""Recognizing an expression that is a weighted sum of squares, plus terms that are linear."""

from collections import defaultdict
from heapq import heappop, heappush

import numpy as np
import scipy.sparse as sp

from snopt_py.autodiff.functions import ScalarFunction, VectorFunction
from snopt_py.autodiff.nodes import Nodes
from snopt_py.autodiff.operations import ADD, DIVIDE, MULTIPLY, NEGATE, POWER, SUBTRACT
from snopt_py.linalg.sparse.arrays import Reals


class Squares:
    """The expression is  sum of w s^(2k)  plus an affine part. So its residuals are  sqrt(2w) s^k."""

    def __init__(
        self, nodes: Nodes, squares: dict[tuple[int, int], float], affine: dict[int, float], sign: float
    ) -> None:
        """A square is given as (s, k) with its weight w. The weights must have this sign."""
        bases, self.powers = np.array(list(squares)).T
        self.factors = np.sqrt(2 * sign * np.array(list(squares.values())))
        self.are_linear = bool((np.asarray(nodes.degree)[bases] == 1).all() and (self.powers == 1).all())
        self._bases, self._nodes, self._affine = VectorFunction(nodes, bases.tolist()), nodes, affine

    def __call__(self, x: Reals) -> tuple[Reals, sp.coo_array]:
        """Return the residuals and their Jacobian."""
        values, jacobian = self._bases(x)
        jacobian.data *= (self.factors * self.powers * values ** (self.powers - 1))[jacobian.row]
        return self.factors * values**self.powers, jacobian

    def affine_part(self) -> tuple[float, Reals]:
        """Return its constant and its coefficients."""
        values, slopes = VectorFunction(self._nodes, list(self._affine))(np.zeros(self._nodes.variables))
        weights = np.array(list(self._affine.values()))
        return float(weights @ values), slopes.tocsc().T @ weights


def find_squares(function: ScalarFunction, sign: float) -> Squares | None:
    """Return None unless the sign times the function has squares, and all of those have positive weights.

    The weights pass from the output down through sums and constant factors. A node follows its arguments,
    so it has its whole weight once all later nodes are done.
    """
    terms, root = _Terms(function.tape.nodes.private_copy()), int(function.tape.outputs[0])
    squares, affine = defaultdict[tuple[int, int], float](float), dict[int, float]()
    weights, pending = {root: function.factor}, [-root]
    while pending:
        weight = weights[node := -heappop(pending)]
        if terms.degree[node] <= 1:
            affine[node] = weight
        elif parts := terms.parts(node):
            for part, factor in parts:
                if part not in weights:
                    heappush(pending, -part)
                weights[part] = weights.get(part, 0.0) + weight * factor
        elif square := terms.square(node):
            squares[square[:2]] += weight * square[2]
        elif weight:
            return None
    kept = {square: weight for square, weight in squares.items() if weight}
    is_sum = kept and all(0 < sign * weight < np.inf for weight in kept.values())
    return Squares(terms.nodes, kept, affine, sign) if is_sum else None


class _Terms:
    def __init__(self, nodes: Nodes) -> None:
        self.nodes = nodes
        self.operation, self.left, self.right, self.degree = (
            np.asarray(each).tolist() for each in (nodes.operation, nodes.left, nodes.right, nodes.degree)
        )
        constants = np.flatnonzero(np.asarray(nodes.degree) == 0).tolist()
        values = VectorFunction(nodes, constants)(np.zeros(nodes.variables))[0]
        self.constant = dict(zip(constants, values.tolist(), strict=True))

    def parts(self, node: int) -> list[tuple[int, float]]:
        """Return the nodes of which this one is a linear combination, with their factors, if it is one."""
        operation, left, right = self.operation[node], self.left[node], self.right[node]
        if operation in (ADD, SUBTRACT):
            return [(left, 1.0), (right, 1.0 if operation == ADD else -1.0)]
        if operation == NEGATE:
            return [(left, -1.0)]
        if operation == DIVIDE and self.constant.get(right):
            return [(left, 1 / self.constant[right])]
        if operation == MULTIPLY and (left in self.constant or right in self.constant):
            return [(right, self.constant[left]) if left in self.constant else (left, self.constant[right])]
        return []

    def square(self, node: int) -> tuple[int, int, float] | None:
        """Return s, k and w if the node is  w s^(2k)."""
        operation, left, right = self.operation[node], self.left[node], self.right[node]
        if operation == POWER and (power := self.constant.get(right, 0.0)) > 0 and power % 2 == 0:
            return left, int(power) // 2, 1.0
        if operation != MULTIPLY:
            return None
        (one, first), (other, second) = self._without_factors(left), self._without_factors(right)
        return (one, 1, first * second) if one == other else None

    def _without_factors(self, node: int) -> tuple[int, float]:
        factor = 1.0
        while len(parts := self.parts(node)) == 1:
            node, factor = parts[0][0], factor * parts[0][1]
        return node, factor
