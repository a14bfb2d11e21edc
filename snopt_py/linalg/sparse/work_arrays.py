"""Zeroed arrays for kernels. A short one is cut from a block that it shares with others.

A solver has hundreds of arrays. On a small problem, making a NumPy array for each would take longer than the
iterations. No part of a block is given out twice, and the block is freed with the last array cut from it.
So an array that users may keep, as in a `Result`, should not be one of these.
"""

from cython.cimports.cpython.pythread import PyThread_get_thread_ident
from cython.cimports.snopt_py.linalg.sparse.arrays import integers, reals
from cython.cimports.snopt_py.linalg.sparse.views import as_array

from snopt_py.linalg.sparse.arrays import Integers, Reals

BLOCK = 512  # A block has this many entries.
SHORT = 128  # A longer array gets storage of its own.


class _Blocks:
    """The blocks in use, with the entries that are still free at the front of each. The GIL guards them."""

    reals: Reals
    integers: Integers
    thread: int

    def reserve_for_this_thread(self) -> None:
        """Threads that wrote to one block would slow each other down."""
        thread = PyThread_get_thread_ident()
        if self.thread != thread:
            self.free_reals, self.free_integers, self.thread = 0, 0, thread


_BLOCKS = _Blocks()


def work_reals(size: int, fill: float = 0.0) -> Reals:
    if not 0 <= size <= SHORT:
        return reals(size, fill)
    _BLOCKS.reserve_for_this_thread()
    if _BLOCKS.free_reals <= size:
        _BLOCKS.reals, _BLOCKS.free_reals = reals(BLOCK), BLOCK
    end = _BLOCKS.free_reals
    _BLOCKS.free_reals = first = end - size
    for k in range(first, end if fill else first):
        _BLOCKS.reals[k] = fill
    return _BLOCKS.reals[first:end]


def work_integers(size: int, fill: int = 0) -> Integers:
    if not 0 <= size <= SHORT:
        return integers(size, fill)
    _BLOCKS.reserve_for_this_thread()
    if _BLOCKS.free_integers <= size:
        _BLOCKS.integers, _BLOCKS.free_integers = integers(BLOCK), BLOCK
    end = _BLOCKS.free_integers
    _BLOCKS.free_integers = first = end - size
    for k in range(first, end if fill else first):
        _BLOCKS.integers[k] = fill
    return _BLOCKS.integers[first:end]


def shared_reals(owner: object, name: str, size: int, fill: float = 0.0) -> Reals:
    """Return a work array for an attribute of this name, which Python sees too."""
    view = work_reals(size, fill)
    owner.__dict__[name] = as_array(view)
    return view
