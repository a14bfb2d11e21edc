"""The sparse LU factorization of a basis, and its updates."""
