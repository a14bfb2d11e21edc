"""The options that several solvers share, one subject to a module."""
