"""Reverse-mode automatic differentiation (Griewank and Walther 2008).

Node k has the value v[k] = f_k(v[l], v[r]) of two earlier nodes l and r. One forward sweep computes every
value with its two partial derivatives. For an output y, the adjoint of node k is a[k] = dy/dv[k]. A reverse
sweep starts from a[y] = 1 and zero elsewhere, and visits each node after all those that use it:

    a[l] += a[k] df_k/dv[l],    a[r] += a[k] df_k/dv[r].

The adjoints of the variables are then the gradient of y. Each output is swept over only the nodes on which
it depends, so a sparse Jacobian costs the total length of those paths.
"""

import numpy as np

from snopt_py.autodiff.nodes import Nodes
from snopt_py.autodiff.operations import CONSTANT
from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, lengthened, reals


class Tape:
    """Some outputs of a graph. `row` and `column` list their derivatives that may be nonzero, by rows.

    Output i depends on the nodes `path[start[i]:start[i + 1]]`, which are in topological order and include
    no constant expression. `program` lists the operations that any output needs, in the graph's order.
    Tapes on the same nodes share their storage, so an evaluation keeps the GIL.
    """

    def __init__(self, nodes: Nodes, outputs: Integers, most_nodes: float = np.inf) -> None:
        self.nodes = nodes
        self.outputs = outputs
        self._swept_at = -1
        self.start = np.zeros(len(outputs) + 1, np.longlong)
        self.path = integers(len(nodes.value))
        self._visitor = integers(len(nodes.value), -1)
        self._stack = integers(len(nodes.value))
        for i in range(len(outputs)):
            if len(self.path) - self.start[i] < len(nodes.value):
                if self.start[i] > most_nodes:
                    raise MemoryError("the paths are too long")
                self.path = lengthened(self.path, len(self.path))
            self._trace(i)
        path = self.path = np.array(self.path[: self.start[len(outputs)]])
        is_variable = path < nodes.variables
        self.row = np.repeat(np.arange(len(outputs), dtype=np.intc), np.diff(self.start))[is_variable]
        self.column = path[is_variable]
        needed = (np.asarray(self._visitor) >= 0) & (np.asarray(nodes.operation) > CONSTANT)
        self.program = np.flatnonzero(needed).astype(np.intc)

    def _trace(self, i: int) -> None:
        """Append the path of output i, by a depth-first search whose explicit stack allows any depth."""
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
        return np.asarray(self.nodes.value)[self.outputs], self.derivatives()

    def derivatives(self) -> Reals:
        """Return them at the point of the latest forward sweep, which must have reached the outputs."""
        derivatives = reals(len(self.column))
        unfilled = len(self.column)
        for i in range(len(self.outputs) - 1, -1, -1):
            unfilled = self._sweep_reverse(i, derivatives, unfilled)
        return np.asarray(derivatives)

    def weigh(self, x: Reals, weights: Reals) -> None:
        """Leave in the nodes their values and partials at x, and their adjoints in weights'outputs."""
        self._sweep_forward(x)
        for p in range(len(self.program)):
            self.nodes.adjoint[self.program[p]] = 0.0
        for i in range(len(self.outputs)):
            self.nodes.adjoint[self.outputs[i]] += weights[i]
        for p in range(len(self.program) - 1, -1, -1):
            self._propagate_adjoint(self.program[p])

    def _sweep_forward(self, x: Reals) -> int:
        """The sweep is skipped if the nodes still hold its results."""
        if len(x) != self.nodes.variables:
            raise ValueError(f"x has {len(x)} entries, not {self.nodes.variables}")
        self.nodes.move_to(x)
        for p in range(len(self.program) if self._swept_at != self.nodes.moves else 0):
            self.nodes.compute(self.program[p])
        self._swept_at = self.nodes.moves
        return 0

    def _sweep_reverse(self, i: int, derivatives: Reals, unfilled: int) -> int:
        """Store the gradient of output i so that it ends before `unfilled`, and return where it begins."""
        for p in range(self.start[i], self.start[i + 1]):
            self.nodes.adjoint[self.path[p]] = 0.0
        self.nodes.adjoint[self.outputs[i]] = 1.0
        for p in range(self.start[i + 1] - 1, self.start[i] - 1, -1):
            k = self.path[p]
            if k < self.nodes.variables:
                unfilled -= 1
                derivatives[unfilled] = self.nodes.adjoint[k]
            else:
                self._propagate_adjoint(k)
        return unfilled

    def _propagate_adjoint(self, k: int) -> None:
        """Zero times infinity or NaN counts as zero, so that a branch that is not taken has no effect."""
        weight = self.nodes.adjoint[k]
        if weight != 0.0:
            if self.nodes.by_left[k] != 0.0:
                self.nodes.adjoint[self.nodes.left[k]] += weight * self.nodes.by_left[k]
            if self.nodes.by_right[k] != 0.0:
                self.nodes.adjoint[self.nodes.right[k]] += weight * self.nodes.by_right[k]
