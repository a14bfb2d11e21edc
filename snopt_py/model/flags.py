"""What was notable in a major iteration. A set of these is the sum of their values.

The .pxd file defines the enum, so that the kernels share it with Python.
"""
