"""What an active-set method is minimizing.

The .pxd file defines the enum, so that the kernels share it with Python.
"""
