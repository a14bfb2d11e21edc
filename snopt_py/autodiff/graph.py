"""Expressions as one graph, in which every node follows its arguments."""

import numpy as np

from snopt_py.autodiff import operations as op
from snopt_py.autodiff.nodes import Nodes

NONLINEAR = 3  # This degree stands for every expression that is not a polynomial of degree 2 or less.


class Graph:
    """Nodes are numbered, the variables first. A unary node has its argument as both left and right.

    An expression that occurs twice has one node, so that it is evaluated and differentiated once.
    """

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.operation = [op.VARIABLE] * variables
        self.left = list(range(variables))
        self.right = list(range(variables))
        self.degree = [1] * variables
        self.constants: dict[int, float] = {}
        self._constant_nodes: dict[float, int] = {}
        self._known: dict[int, int] = {}  # The key packs a node's arguments and its operation.

    def constant(self, value: float) -> int:
        if value not in self._constant_nodes:
            node = self._constant_nodes[value] = len(self.operation)
            self.constants[node] = value
            self._append(op.CONSTANT, node, node, 0)
        return self._constant_nodes[value]

    def unary(self, operation: int, argument: int) -> int:
        return self.binary(operation, argument, argument)

    def binary(self, operation: int, left: int, right: int) -> int:
        if operation == op.POWER and (exponent := self.constants.get(right)) in (1.0, 2.0):
            return left if exponent == 1.0 else self.binary(op.MULTIPLY, left, left)
        if (key := (left << 32 | right) << 8 | operation) in self._known:
            return self._known[key]
        self._known[key] = len(self.operation)
        one, other = self.degree[left], self.degree[right]
        if operation in (op.ADD, op.SUBTRACT, op.NEGATE) or (operation == op.DIVIDE and other == 0):
            degree = max(one, other)
        elif operation == op.MULTIPLY:
            degree = min(one + other, NONLINEAR)
        else:
            degree = NONLINEAR if one or other else 0
        return self._append(operation, left, right, degree)

    def negation(self, condition: int) -> int:
        return self.binary(op.EQUAL, condition, self.constant(0.0))

    def choice(self, condition: int, then: int, otherwise: int) -> int:
        branches = (
            self.binary(op.WHEN, condition, then),
            self.binary(op.WHEN, self.negation(condition), otherwise),
        )
        return self.binary(op.ADD, *branches)

    def nodes(self) -> Nodes:
        value = np.zeros(len(self.operation))
        value[list(self.constants)] = list(self.constants.values())
        return Nodes(self.variables, *(np.array(each, np.intc) for each in (self.operation, self.left, self.right, self.degree)), value)

    def _append(self, operation: int, left: int, right: int, degree: int) -> int:
        self.operation.append(operation)
        self.left.append(left)
        self.right.append(right)
        self.degree.append(degree)
        return len(self.operation) - 1
