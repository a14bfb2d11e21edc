"""PRINT and SUMMARY files as records again: ours, and those of the original solvers."""
