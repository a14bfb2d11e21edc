"""The array types that kernels take. Each matches a contiguous memoryview in the .pxd files."""

from typing import Any, TypeAlias, TypeVar

import cython
import numpy as np
from cython.cimports import numpy as c_api
from numpy.typing import NDArray

Reals: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intc]
Mask: TypeAlias = NDArray[np.bool_]
Entry = TypeVar("Entry", np.float64, np.intc)
Array = TypeVar("Array", bound=NDArray[Any])
REAL, INTEGER = np.dtype(np.float64), np.dtype(np.intc)
LONG = 2**16  # The system supplies the zeros of an array this long, as they are used.

c_api.import_array()


def largest(vector: Reals) -> np.float64:
    """Return the infinity norm, as a number by which one may divide even if it is zero."""
    # The method `max` adds a Python wrapper, which shows on short vectors.
    norm: np.float64 = np.maximum.reduce(np.abs(vector), None, initial=0.0)
    return norm


def reals(size: int, fill: float = 0.0) -> Reals:
    if size >= LONG and not fill:
        return np.zeros(size)
    array = _empty(size, c_api.NPY_DOUBLE)
    entries = cython.cast(cython.p_double, c_api.PyArray_DATA(array))
    for k in range(size):
        entries[k] = fill
    return array


def integers(size: int, fill: int = 0) -> Integers:
    if size >= LONG and not fill:
        return np.zeros(size, INTEGER)
    array = _empty(size, c_api.NPY_INT)
    entries = cython.cast(cython.p_int, c_api.PyArray_DATA(array))
    for k in range(size):
        entries[k] = fill
    return array


def mask(size: int) -> Mask:
    return c_api.PyArray_ZEROS(1, cython.cast("c_api.npy_intp*", cython.address(size)), c_api.NPY_BOOL, 0)


def _empty(size: int, kind: int) -> Any:
    """NumPy's `zeros` would give up the GIL, and getting it back takes longer than filling."""
    return c_api.PyArray_EMPTY(1, cython.cast("c_api.npy_intp*", cython.address(size)), kind, 0)


def array_at(address: Any, size: int, entry_size: int, owner: object) -> Any:
    """Return an array of reals, integers or bytes in memory that the owner keeps alive."""
    kind = c_api.NPY_DOUBLE if entry_size == 8 else c_api.NPY_INT if entry_size == 4 else c_api.NPY_UBYTE
    array = c_api.PyArray_SimpleNewFromData(
        1, cython.cast("c_api.npy_intp*", cython.address(size)), kind, address
    )
    c_api.set_array_base(array, owner)
    return array


def marked(chosen: Mask) -> Integers:
    """Return the indices at which the mask is true."""
    array, count = integers(len(chosen) + 1), 0
    listed = array
    for k in range(len(chosen)):
        listed[count], count = k, count + chosen[k]
    return array[:count]


def share(owner: object, name: str, array: Array) -> Array:
    """Let Python see, as an array, an attribute that kernels see as a memoryview. Return that array."""
    owner.__dict__[name] = array
    return array


def lengthened(array: NDArray[Entry], extra: int) -> NDArray[Entry]:
    """Return a copy with more zeros. The system supplies those as they are used, so they take no time."""
    array = np.asarray(array)
    longer = np.zeros(len(array) + extra, array.dtype)
    longer[: len(array)] = array
    return longer
