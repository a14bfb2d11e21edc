"""What the SQP method may try when a subproblem fails or the steps stop gaining.

The .pxd file defines the enum, so that the kernels share it with Python.
"""
