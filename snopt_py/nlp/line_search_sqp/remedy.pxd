cpdef enum Remedy:
    NONE = 0
    REFINE_DIFFERENCES
    RAISE_WEIGHT  # This also enters elastic mode.
    RESET_HESSIAN_PARTLY
    RESET_HESSIAN_WHOLLY
    LEAVE_INTERIOR_METHOD
