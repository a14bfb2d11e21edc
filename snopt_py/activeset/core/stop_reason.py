"""Why a compiled loop hands control back. A verdict that it suspects is then checked on fresh factors.

The .pxd file defines the enum, so that the kernels share it with Python.
"""
