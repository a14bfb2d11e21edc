"""The functions of silo.py, for a radius in micrometres."""

import numpy as np
import silo

METRES = np.array([1e-6, 1.0, 1.0])


def funobj(x):
    area, gradient = silo.funobj(x * METRES)
    return area, gradient * METRES


def funcon(x):
    volume, jacobian = silo.funcon(x * METRES)
    return volume, jacobian * METRES
