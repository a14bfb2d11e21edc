"""Second derivatives from a tape, beside differences of the first."""

import numpy as np
import pytest

from snopt_py.autodiff import operations as op
from snopt_py.autodiff.functions import ScalarFunction, VectorFunction
from snopt_py.autodiff.graph import Graph
from snopt_py.autodiff.second_order import HessianTape

BINARY = op.ADD, op.SUBTRACT, op.MULTIPLY, op.DIVIDE, op.POWER, op.ATAN2, op.MIN, op.MAX


@pytest.mark.parametrize("operation", range(op.ADD, op.WHEN))
def test_each_operation_within_others(operation):
    graph = Graph(3)
    inner = graph.binary(op.MULTIPLY, 0, 1)
    inner = graph.binary(op.ADD, inner, graph.constant(1.0)) if operation == op.ACOSH else inner
    node = graph.binary(operation, inner, graph.unary(op.EXP, 2) if operation in BINARY else inner)
    function = VectorFunction(graph.nodes(), [node, inner, node])
    x, weights = np.array([0.7, 0.6, 0.3]), np.array([2.0, -3, 0.5])
    slopes = [weights @ (function(x + step)[1] - function(x - step)[1]) / 2e-6 for step in 1e-6 * np.eye(3)]
    hessian = HessianTape(function.tape)(x, weights).mirrored().compressed()
    assert hessian.toarray() == pytest.approx(np.array(slopes), abs=1e-7)


def test_a_separable_sum_has_a_diagonal_hessian():
    graph = Graph(2000)
    total = graph.constant(0.0)
    for j in range(2000):
        total = graph.binary(op.ADD, total, graph.unary(op.EXP, j))
    x = np.linspace(0, 1, 2000)
    hessian = HessianTape(ScalarFunction(graph.nodes(), total).tape)(x, np.ones(1)).compressed()
    assert (hessian.nnz, hessian.diagonal()) == (2000, pytest.approx(np.exp(x)))


def test_a_pole_is_undefined_even_where_it_cancels():
    """1 / (1 / x) has the slope 1 at 0. The chain rule would give 0, and make a solution of that point."""
    graph = Graph(1)
    one = graph.constant(1.0)
    root = graph.binary(op.DIVIDE, one, graph.binary(op.DIVIDE, one, 0))
    assert np.isnan(ScalarFunction(graph.nodes(), root)([0.0])[0])
