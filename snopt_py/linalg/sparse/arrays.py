"""The array types that kernels take. Each matches a contiguous memoryview in the .pxd files."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy import empty, zeros
from numpy.typing import NDArray

Reals: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intc]
Mask: TypeAlias = NDArray[np.bool_]
Entry = TypeVar("Entry", np.float64, np.intc)
Array = TypeVar("Array", bound=NDArray[Any])
REAL, INTEGER, BOOLEAN = np.dtype(np.float64), np.dtype(np.intc), np.dtype(bool)
# Between these lengths, NumPy's zeros gives up the GIL, and getting it back takes longer than filling.
SHORT, LONG = 128, 2**16


def largest(vector: Reals) -> np.float64:
    """Return the infinity norm, as a number by which one may divide even if it is zero."""
    # The method `max` adds a Python wrapper, which shows on short vectors.
    norm: np.float64 = np.maximum.reduce(np.abs(vector), None, initial=0.0)
    return norm


def reals(size: int, fill: float = 0.0) -> Reals:
    if not fill and not SHORT <= size < LONG:
        return zeros(size)
    entries = array = empty(size)
    for k in range(size):
        entries[k] = fill
    return array


def integers(size: int, fill: int = 0) -> Integers:
    if not fill and not SHORT <= size < LONG:
        return zeros(size, INTEGER)
    entries = array = empty(size, INTEGER)
    for k in range(size):
        entries[k] = fill
    return array


def mask(size: int) -> Mask:
    return zeros(size, BOOLEAN)


def marked(chosen: Mask) -> Integers:
    """Return the indices at which the mask is true."""
    array, count = integers(len(chosen) + 1), 0
    listed = array
    for k in range(len(chosen)):
        listed[count], count = k, count + chosen[k]
    return array[:count]


def share(owner: object, name: str, array: Array) -> Array:
    """Let Python see, as an array, an attribute that kernels see as a memoryview. Return that array."""
    vars(owner)[name] = array
    return array


def lengthened(array: NDArray[Entry], extra: int) -> NDArray[Entry]:
    """Return a copy with more zeros. The system supplies those as they are used, so they take no time."""
    array = np.asarray(array)
    longer = np.zeros(len(array) + extra, array.dtype)
    longer[: len(array)] = array
    return longer
