"""What the signs of the pivots say of a KKT matrix.

The .pxd file defines the enum, so that the kernels share it with Python.
"""
