"""Reverse-mode differentiation (Griewank and Walther 2008): one sweep forward, one back per output."""

import numpy as np

from snopt_py.autodiff.nodes import Nodes
from snopt_py.autodiff.operations import CONSTANT
from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals


class Tape:
    """`row` and `column` list the derivatives that may be nonzero.

    Output i depends on the nodes `path[start[i]:start[i + 1]]`, each of which follows its arguments.
    Tapes on the same nodes share their storage, so an evaluation keeps the GIL.
    """

    def __init__(self, nodes: Nodes, outputs: Integers, most_nodes: float = np.inf) -> None:
        self.nodes = nodes
        self.outputs = outputs
        self.start = np.zeros(len(outputs) + 1, np.longlong)
        self.path = integers(len(nodes.value))
        self._visitor = integers(len(nodes.value), -1)
        self._stack = integers(len(nodes.value))
        for i in range(len(outputs)):
            if len(self.path) - self.start[i] < len(nodes.value):
                if self.start[i] > most_nodes:
                    raise MemoryError("the paths are too long")
                self.path = np.pad(self.path, (0, len(self.path)))
            self._trace(i)
        path = self.path = np.array(self.path[: self.start[len(outputs)]])
        is_variable = path < nodes.variables
        self.row = np.repeat(np.arange(len(outputs), dtype=np.intc), np.diff(self.start))[is_variable]
        self.column = path[is_variable]
        needed = (np.asarray(self._visitor) >= 0) & (np.asarray(nodes.operation) > CONSTANT)
        self.program = np.flatnonzero(needed).astype(np.intc)

    def _trace(self, i: int) -> None:
        """A depth-first search, with a stack of its own."""
        end, depth = self.start[i], 0
        self._stack[0] = self.outputs[i]
        self._visitor[self.outputs[i]] = i
        while depth >= 0:
            k = self._stack[depth]
            argument = self.nodes.left[k] if self._visitor[self.nodes.left[k]] != i else self.nodes.right[k]
            if self._visitor[argument] != i:
                depth += 1
                self._stack[depth], self._visitor[argument] = argument, i
            else:
                depth -= 1
                self.path[end] = k
                end += 1 if self.nodes.degree[k] else 0
        self.start[i + 1] = end

    def evaluate(self, x: Reals) -> tuple[Reals, Reals]:
        """Return the outputs and the derivatives. The nodes keep the adjoints of the first output."""
        self._sweep_forward(x)
        derivatives = reals(len(self.column))
        unfilled = len(self.column)
        for i in range(len(self.outputs) - 1, -1, -1):
            unfilled = self._sweep_back(i, derivatives, unfilled)
        return np.asarray(self.nodes.value)[self.outputs], np.asarray(derivatives)

    def weigh(self, x: Reals, weights: Reals) -> tuple[Reals, Reals, Reals]:
        """Return each node's value, its partial by the left, and its adjoint in the weighted outputs."""
        self._sweep_forward(x)
        for k in range(len(self.nodes.adjoint)):
            self.nodes.adjoint[k] = 0.0
        for i in range(len(self.outputs)):
            self.nodes.adjoint[self.outputs[i]] += weights[i]
        for p in range(len(self.program) - 1, -1, -1):
            self._pass_back(self.program[p])
        value, slope, adjoint = self.nodes.value.copy(), self.nodes.by_left.copy(), self.nodes.adjoint.copy()
        return np.asarray(value), np.asarray(slope), np.asarray(adjoint)

    def _sweep_forward(self, x: Reals) -> int:
        if len(x) != self.nodes.variables:
            raise ValueError(f"x has {len(x)} entries, not {self.nodes.variables}")
        for j in range(self.nodes.variables):
            self.nodes.value[j] = x[j]
        for p in range(len(self.program)):
            self.nodes.compute(self.program[p])
        return 0

    def _sweep_back(self, i: int, derivatives: Reals, unfilled: int) -> int:
        for p in range(self.start[i], self.start[i + 1]):
            self.nodes.adjoint[self.path[p]] = 0.0
        self.nodes.adjoint[self.outputs[i]] = 1.0
        for p in range(self.start[i + 1] - 1, self.start[i] - 1, -1):
            k = self.path[p]
            if k < self.nodes.variables:
                unfilled -= 1
                derivatives[unfilled] = self.nodes.adjoint[k]
            else:
                self._pass_back(k)
        return unfilled

    def _pass_back(self, k: int) -> None:
        """A factor of zero beats an infinite or undefined one, as in a branch that is not taken."""
        weight = self.nodes.adjoint[k]
        if weight != 0.0:
            if self.nodes.by_left[k] != 0.0:
                self.nodes.adjoint[self.nodes.left[k]] += weight * self.nodes.by_left[k]
            if self.nodes.by_right[k] != 0.0:
                self.nodes.adjoint[self.nodes.right[k]] += weight * self.nodes.by_right[k]
