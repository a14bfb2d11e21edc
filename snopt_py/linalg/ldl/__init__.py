"""The sparse L D L' factorization of a symmetric matrix."""
