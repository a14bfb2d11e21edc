"""Tuning of the allocator and the garbage collector, for a process that is ours."""

import ctypes
import gc
import sys

# These are glibc's numbers for the two thresholds, and the values to which it would slowly raise them itself.
_THRESHOLDS = {-1: 2**26, -3: 2**25}
NEW_OBJECTS = 100_000  # The garbage collector runs after so many.


def keep_freed_memory() -> None:
    """Memory that goes back to the system is paged in again for the next array, a tenth of a short solve."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        for threshold, size in _THRESHOLDS.items():
            mallopt(threshold, size)


def collect_seldom() -> None:
    """The imports leave many objects and a solve leaves no cycles, so frequent collections find nothing."""
    gc.set_threshold(NEW_OBJECTS)
