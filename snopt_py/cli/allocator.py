"""Tuning of the C library's allocator, for a process that is ours."""

import ctypes
import sys

# These are glibc's numbers for the two thresholds, and the values to which it would slowly raise them itself.
_THRESHOLDS = {-1: 2**26, -3: 2**25}


def keep_freed_memory() -> None:
    """Memory that goes back to the system is paged in again for the next array, a tenth of a short solve."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        for threshold, size in _THRESHOLDS.items():
            mallopt(threshold, size)
