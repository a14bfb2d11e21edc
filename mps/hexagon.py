"""The functions for hexagon.mps. The corners are (0, 0), (x1, x6), (x2, x7), (x3, 0), (x4, x8), (x5, x9)."""

import numpy as np

# These matrices give the six corners' two coordinates from x.
ACROSS, UP = np.zeros((2, 6, 9))
ACROSS[[1, 2, 3, 4, 5], [0, 1, 2, 3, 4]] = 1
UP[[1, 2, 4, 5], [5, 6, 7, 8]] = 1

# Each row is for a pair of corners. The distance from corner 0 to corner 3 is limited by x3's bounds.
FIRST = [0, 1, 1, 1, 1, 0, 2, 2, 2, 3, 3, 0, 4, 0]
SECOND = [1, 2, 3, 4, 5, 2, 3, 4, 5, 4, 5, 4, 5, 5]


def funobj(x):
    """Minus twice the area."""
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    value = -x2 * x6 + x1 * x7 - x3 * x7 - x5 * x8 + x4 * x9 + x3 * x8
    return value, [x7, -x6, x8 - x7, x9, -x8, -x2, x1 - x3, x3 - x5, x4]


def funcon(x):
    """The squared distances."""
    across, up = ACROSS[FIRST] - ACROSS[SECOND], UP[FIRST] - UP[SECOND]
    width, height = across @ x, up @ x
    return width**2 + height**2, 2 * (width[:, None] * across + height[:, None] * up)
