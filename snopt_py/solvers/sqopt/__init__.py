"""SQOPT, for linear and convex quadratic programs."""
