"""The array types that kernels take. Each matches a contiguous memoryview in the .pxd files."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Reals: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intc]
Mask: TypeAlias = NDArray[np.bool_]


def largest(vector: Reals) -> np.float64:
    """Return the infinity norm, as a number by which one may divide even if it is zero."""
    # The method `max` adds a Python wrapper, which shows on short vectors.
    norm: np.float64 = np.maximum.reduce(np.abs(vector), None, initial=0.0)
    return norm


def reals(size: int, fill: float = 0.0) -> Reals:
    return np.full(size, fill, np.float64) if fill else np.zeros(size, np.float64)


def integers(size: int, fill: int = 0) -> Integers:
    return np.full(size, fill, np.intc) if fill else np.zeros(size, np.intc)
