"""Reverse-mode automatic differentiation (Griewank and Walther 2008).

Node k has the value v[k] = f_k(v[l], v[r]) of two earlier nodes l and r. One forward sweep computes every
value with its two partial derivatives. For an output y, the adjoint of node k is a[k] = dy/dv[k]. A reverse
sweep starts from a[y] = 1 and zero elsewhere, and visits each node after all those that use it:

    a[l] += a[k] df_k/dv[l],    a[r] += a[k] df_k/dv[r].

The adjoints of the variables are then the gradient of y. Each output is swept over only the nodes on which
it depends, so a sparse Jacobian costs the total length of those paths.
"""

import cython
import numpy as np
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.autodiff.nodes import Nodes
from snopt_py.autodiff.operations import CONSTANT
from snopt_py.linalg.sparse.arrays import Integers, Reals, lengthened
from snopt_py.linalg.sparse.pattern import Pattern


class Tape:
    """Some outputs of a graph. `pattern` lists their derivatives that may be nonzero, by rows.

    Output i depends on the nodes `path[start[i]:start[i + 1]]`, which are in topological order and include
    no constant expression. `program` lists the operations that any output needs, in the graph's order.
    Tapes on the same nodes share their storage. So the methods for Python keep the GIL, and a solve
    sweeps a tape `on` nodes of its own.
    """

    def __init__(self, nodes: Nodes, outputs: Integers, most_nodes: float = np.inf) -> None:
        self.nodes, self.outputs, self._swept_at = nodes, outputs, -1
        self._find_paths(most_nodes)

    def on(self, nodes: Nodes) -> "Tape":
        """Return this tape for a private copy of its nodes."""
        tape = Tape.__new__(Tape)
        tape.nodes, tape.outputs, tape.pattern, tape._swept_at = nodes, self.outputs, self.pattern, -1
        tape.start, tape.path, tape.program = self.start, self.path, self.program
        return tape

    def _find_paths(self, most_nodes: float) -> None:
        size, outputs = len(self.nodes.value), len(self.outputs)
        self.start, self.path = np.zeros(outputs + 1, np.longlong), work_integers(size)
        visitor, stack = work_integers(size, -1), work_integers(size)
        with cython.nogil:
            for i in range(outputs):
                if len(self.path) - self.start[i] < size:
                    self._lengthen_path(self.start[i] > most_nodes)
                self._trace(i, visitor, stack)
        self.path, count = as_array(self.path)[: self.start[outputs]].copy(), 0
        for k in range(size):
            stack[count], count = k, count + (visitor[k] >= 0 and self.nodes.operation[k] > CONSTANT)
        self.program = as_array(stack)[:count].copy()
        self._list_derivatives()

    def _lengthen_path(self, is_too_long: bool) -> None:
        if is_too_long:
            raise MemoryError("the paths are too long")
        self.path = lengthened(as_array(self.path), len(self.path))

    def _list_derivatives(self) -> None:
        count = 0
        for p in range(len(self.path)):
            count += self.path[p] < self.nodes.variables
        row, column, count = work_integers(count), work_integers(count), 0
        for i in range(len(self.outputs)):
            for p in range(self.start[i], self.start[i + 1]):
                if self.path[p] < self.nodes.variables:
                    row[count], column[count] = i, self.path[p]
                    count += 1
        self.pattern = Pattern(as_array(row), as_array(column), (len(self.outputs), self.nodes.variables))

    def _trace(self, i: int, visitor: Integers, stack: Integers) -> None:
        """Append the path of output i, by a depth-first search whose explicit stack allows any depth."""
        end, depth = self.start[i], 0
        stack[0] = self.outputs[i]
        visitor[self.outputs[i]] = i
        while depth >= 0:
            k = stack[depth]
            argument = self.nodes.left[k] if visitor[self.nodes.left[k]] != i else self.nodes.right[k]
            if visitor[argument] != i:
                depth += 1
                stack[depth], visitor[argument] = argument, i
            else:
                depth -= 1
                self.path[end] = k
                end += 1 if self.nodes.degree[k] else 0
        self.start[i + 1] = end

    def evaluate(self, x: Reals) -> tuple[Reals, Reals]:
        """Return the outputs and the derivatives. The nodes keep the adjoints of the first output."""
        if len(x) != self.nodes.variables:
            raise ValueError(f"x has {len(x)} entries, not {self.nodes.variables}")
        values, derivatives = work_reals(len(self.outputs)), work_reals(self.pattern.count)
        self.find_values(x, values)
        self.find_derivatives(derivatives)
        return as_array(values), as_array(derivatives)

    def find_values(self, x: Reals, values: Reals) -> None:
        self._sweep_forward(x)
        for i in range(len(self.outputs)):
            values[i] = self.nodes.value[self.outputs[i]]

    def find_derivatives(self, derivatives: Reals) -> None:
        """They are those at the point of the latest forward sweep, which must have reached the outputs."""
        unfilled = self.pattern.count
        for i in range(len(self.outputs) - 1, -1, -1):
            unfilled = self._sweep_reverse(i, derivatives, unfilled)

    def weigh(self, x: Reals, weights: Reals) -> None:
        """Leave in the nodes their values and partials at x, and their adjoints in weights'outputs."""
        self._sweep_forward(x)
        for p in range(len(self.program)):
            self.nodes.adjoint[self.program[p]] = 0.0
        for i in range(len(self.outputs)):
            self.nodes.adjoint[self.outputs[i]] += weights[i]
        for p in range(len(self.program) - 1, -1, -1):
            self._propagate_adjoint(self.program[p])

    def _sweep_forward(self, x: Reals) -> None:
        """The sweep is skipped if the nodes still hold its results."""
        self.nodes.move_to(x)
        for p in range(len(self.program) if self._swept_at != self.nodes.moves else 0):
            self.nodes.compute(self.program[p])
        self._swept_at = self.nodes.moves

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
