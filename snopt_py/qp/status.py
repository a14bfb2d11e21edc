"""Why a QP method stopped.

The .pxd file defines the enum, so that the kernels share it with Python.
"""
