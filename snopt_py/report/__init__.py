"""The writers of the PRINT and SUMMARY files. A `Dialect` adapts them to a solver; they decide nothing."""
