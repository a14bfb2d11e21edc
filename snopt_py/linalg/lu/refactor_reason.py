"""Why the factors of a basis are computed again. The values are the numbers that the logs show.

The .pxd file defines the enum, so that the kernels share it with Python.
"""
