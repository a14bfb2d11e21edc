"""The limit that ended a QP early.

The .pxd file defines the enum, so that the kernels share it with Python.
"""
