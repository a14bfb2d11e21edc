"""The functions for tp1.mps. Each is a weighted sum of the same two logarithms."""

import numpy as np

INNER = np.array([[0.0, 1.0], [1.0, -1.0]])  # the logarithms are those of 1 + INNER x
OBJECTIVE = np.array([-18.0, -19.2])
ROWS = np.array([[0.8, 0.96], [1.0, 1.2]])


def funobj(x):
    return OBJECTIVE @ np.log1p(INNER @ x), OBJECTIVE / (1 + INNER @ x) @ INNER


def funcon(x):
    return ROWS @ np.log1p(INNER @ x), ROWS / (1 + INNER @ x) @ INNER


def hessian(x, multipliers, weight):
    """Of  weight funobj - multipliers' funcon. Without this function, gradients are differenced."""
    curvatures = -(weight * OBJECTIVE - multipliers @ ROWS) / (1 + INNER @ x) ** 2
    return INNER.T * curvatures @ INNER
