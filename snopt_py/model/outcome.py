"""Why a run ended. Each solver words these in its own EXIT messages.

The .pxd file defines the enum, so that the kernels share it with Python.
"""
