"""The array types that kernels take. Each matches a contiguous memoryview in the .pxd files."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Reals: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intc]
Mask: TypeAlias = NDArray[np.bool_]
Entry = TypeVar("Entry", np.float64, np.intc)


def largest(vector: Reals) -> np.float64:
    """Return the infinity norm, as a number by which one may divide even if it is zero."""
    # The method `max` adds a Python wrapper, which shows on short vectors.
    norm: np.float64 = np.maximum.reduce(np.abs(vector), None, initial=0.0)
    return norm


def reals(size: int, fill: float = 0.0) -> Reals:
    return np.full(size, fill, np.float64) if fill else np.zeros(size, np.float64)


def integers(size: int, fill: int = 0) -> Integers:
    return np.full(size, fill, np.intc) if fill else np.zeros(size, np.intc)


def lengthened(array: NDArray[Entry], extra: int) -> NDArray[Entry]:
    """Return a copy with more zeros. The system supplies those as they are used, so they take no time."""
    array = np.asarray(array)
    longer = np.zeros(len(array) + extra, array.dtype)
    longer[: len(array)] = array
    return longer
