cpdef enum Phase:
    NONE = 0  # No phase has begun.
    FEASIBILITY
    LINEAR
    QUADRATIC
