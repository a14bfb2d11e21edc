"""The functions for hs57.mps. A quantity falls from 0.49 at time 8 towards a level, at some rate."""

import numpy as np

TIMES = np.r_[
    [8, 8, 10, 10, 10, 10, 12, 12, 12, 12, 14, 14, 14, 16, 16, 16, 18, 18, 20, 20, 20, 22],
    [22, 22, 24, 24, 24, 26, 26, 26, 28, 28, 30, 30, 30, 32, 32, 34, 36, 36, 38, 38, 40, 42],
]
PERCENTAGES = np.r_[
    [49, 49, 48, 47, 48, 47, 46, 46, 45, 43, 45, 43, 43, 44, 43, 43, 46, 45, 42, 42, 43, 41],
    [41, 40, 42, 40, 40, 41, 40, 41, 41, 40, 40, 40, 38, 41, 40, 40, 41, 38, 40, 40, 39, 39],
]


def funres(x):
    """The curve minus the measurements, and the Jacobian of those residuals."""
    level, rate = x
    decay = np.exp(-rate * (TIMES - 8))
    residuals = level + (0.49 - level) * decay - PERCENTAGES / 100
    return residuals, np.column_stack([1 - decay, -(0.49 - level) * (TIMES - 8) * decay])


def funcon(x):
    """The curve's first rate of fall."""
    level, rate = x
    return [(0.49 - level) * rate], [[-rate, 0.49 - level]]
