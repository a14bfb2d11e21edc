"""QPOPT: dense linear and quadratic programs, convex or not."""
