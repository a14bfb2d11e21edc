"""Fitting states and values to bounds."""

import numpy as np
from cython.cimports.libc.math import isfinite

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.model.start import AT_LOWER, AT_UPPER, BETWEEN, SUPERBASIC


def placed(state: Integers, value: Reals, lower: Reals, upper: Reals) -> tuple[Integers, Reals]:
    """Return the states and the values, changed as little as these bounds require."""
    state, value = np.array(state, np.intc), np.array(value, np.float64)
    place(state, value, lower, upper)
    return state, value


def place(state: Integers, value: Reals, lower: Reals, upper: Reals) -> None:
    for j in range(len(state)):
        x = lower[j] if state[j] == AT_LOWER else upper[j] if state[j] == AT_UPPER else value[j]
        if not isfinite(x):
            x, state[j] = 0.0, BETWEEN
        if state[j] == BETWEEN or state[j] == SUPERBASIC:
            state[j] = AT_LOWER if x <= lower[j] else AT_UPPER if x >= upper[j] else state[j]
            x = min(max(x, lower[j]), upper[j])
        value[j] = x if isfinite(x) else 0.0
