cpdef enum Inertia:
    RIGHT = 1
    NEGATIVE_CURVATURE
    SINGULAR  # The factors are those of a regularized matrix.
    UNKNOWN  # The watch ended the factorization.
