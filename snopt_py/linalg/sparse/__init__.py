"""Sparse vectors and matrices, in the forms that the kernels use."""
