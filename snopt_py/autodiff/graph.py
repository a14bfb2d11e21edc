"""Expressions as one graph, in which every node follows its arguments."""

import numpy as np
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.autodiff.nodes import Nodes
from snopt_py.autodiff.operations import (
    ADD,
    CONSTANT,
    DIVIDE,
    EQUAL,
    MULTIPLY,
    NEGATE,
    POWER,
    SUBTRACT,
    VARIABLE,
    WHEN,
)
from snopt_py.linalg.sparse.arrays import lengthened

NONLINEAR = 3  # This degree stands for every expression that is not a polynomial of degree 2 or less.
FIRST_ROOM = 64
MIXER = 0x5851F42D4C957F2D  # It is the multiplier of Knuth's generator MMIX, whose high bits are well mixed.


class Graph:
    """Nodes are numbered, the variables first. A unary node has its argument as both left and right.

    An expression that occurs twice has one node, so that it is evaluated and differentiated once. The hash
    table `_known` finds it. That is at most half full, and 0 marks an empty place, since node 0 is a leaf.
    """

    def __init__(self, variables: int) -> None:
        self.variables, self.size, self._known = variables, 0, work_integers(FIRST_ROOM)
        self.operation, self.left, self.right = (
            work_integers(FIRST_ROOM),
            work_integers(FIRST_ROOM),
            work_integers(FIRST_ROOM),
        )
        self.degree, self.value = work_integers(FIRST_ROOM), work_reals(FIRST_ROOM)
        self._constants: dict[float, int] = {}
        for j in range(variables):
            self._append(VARIABLE, j, j, 1)

    def constant(self, value: float) -> int:
        if (known := self._constants.get(value)) is not None:
            return known
        node = self._append(CONSTANT, self.size, self.size, 0)
        self._constants[value], self.value[node] = node, value
        return node

    def unary(self, operation: int, argument: int) -> int:
        return self.binary(operation, argument, argument)

    def binary(self, operation: int, left: int, right: int) -> int:
        if not (0 <= left < self.size and 0 <= right < self.size):
            raise IndexError("an argument is no node")
        if operation == POWER and self.operation[right] == CONSTANT and self.value[right] in (1.0, 2.0):
            return left if self.value[right] == 1.0 else self.binary(MULTIPLY, left, left)
        if 2 * self.size >= len(self._known):
            self._rehash()
        place = self._place(operation, left, right)
        if not self._known[place]:
            one, other = self.degree[left], self.degree[right]
            if operation in (ADD, SUBTRACT, NEGATE) or (operation == DIVIDE and other == 0):
                degree = max(one, other)
            elif operation == MULTIPLY:
                degree = min(one + other, NONLINEAR)
            else:
                degree = NONLINEAR if one or other else 0
            self._known[place] = self._append(operation, left, right, degree)
        return self._known[place]

    def negation(self, condition: int) -> int:
        return self.binary(EQUAL, condition, self.constant(0.0))

    def choice(self, condition: int, then: int, otherwise: int) -> int:
        first = self.binary(WHEN, condition, then)
        return self.binary(ADD, first, self.binary(WHEN, self.negation(condition), otherwise))

    def nodes(self) -> Nodes:
        operation, left = np.array(self.operation[: self.size]), np.array(self.left[: self.size])
        right, degree = np.array(self.right[: self.size]), np.array(self.degree[: self.size])
        return Nodes(self.variables, operation, left, right, degree, np.array(self.value[: self.size]))

    def _append(self, operation: int, left: int, right: int, degree: int) -> int:
        k = self.size
        if k == len(self.operation):
            self.operation, self.degree = (
                lengthened(as_array(self.operation), k),
                lengthened(as_array(self.degree), k),
            )
            self.left, self.right = lengthened(as_array(self.left), k), lengthened(as_array(self.right), k)
            self.value = lengthened(as_array(self.value), k)
        self.operation[k], self.left[k], self.right[k], self.degree[k] = operation, left, right, degree
        self.size += 1
        return k

    def _place(self, operation: int, left: int, right: int) -> int:
        """Return the place of this node in the table, or else the empty one that it would take."""
        key = left
        key = ((key * MIXER + right) * MIXER + operation) * MIXER
        place = (key >> 32) & (len(self._known) - 1)
        while k := self._known[place]:
            if self.left[k] == left and self.right[k] == right and self.operation[k] == operation:
                break
            place = (place + 1) & (len(self._known) - 1)
        return place

    def _rehash(self) -> None:
        room = len(self._known)
        while room <= 4 * self.size:
            room *= 2
        self._known = work_integers(room)
        for k in range(self.size):
            if self.operation[k] > CONSTANT:
                self._known[self._place(self.operation[k], self.left[k], self.right[k])] = k
