"""Zeroed arrays that only kernels look at. A short one is cut from a block that it shares with others.

A solver has hundreds of arrays. On a small problem, making a NumPy array for each would take longer than the
iterations. No part of a block is given out twice, and the block is freed with the last array cut from it.
"""

from cython.cimports.cpython.pythread import PyThread_get_thread_ident

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals

BLOCK = 512  # A block has this many entries.
SHORT = 128  # A longer array gets storage of its own.


class _Blocks:
    """The parts that are still unused. The GIL is held from looking at one until it has been cut."""

    def __init__(self) -> None:
        self.reals, self.integers, self.thread = reals(0), integers(0), PyThread_get_thread_ident()

    def reserve_for_this_thread(self) -> None:
        """Threads that wrote to one block would slow each other down."""
        thread = PyThread_get_thread_ident()
        if self.thread != thread:
            self.reals, self.integers, self.thread = self.reals[:0], self.integers[:0], thread


_UNUSED = _Blocks()


def work_reals(size: int, fill: float = 0.0) -> Reals:
    if size > SHORT:
        return reals(size, fill)
    _UNUSED.reserve_for_this_thread()
    if len(_UNUSED.reals) <= size:
        _UNUSED.reals = reals(BLOCK)
    array, _UNUSED.reals = _UNUSED.reals[:size], _UNUSED.reals[size:]
    for k in range(size if fill else 0):
        array[k] = fill
    return array


def work_integers(size: int, fill: int = 0) -> Integers:
    if size > SHORT:
        return integers(size, fill)
    _UNUSED.reserve_for_this_thread()
    if len(_UNUSED.integers) <= size:
        _UNUSED.integers = integers(BLOCK)
    array, _UNUSED.integers = _UNUSED.integers[:size], _UNUSED.integers[size:]
    for k in range(size if fill else 0):
        array[k] = fill
    return array
