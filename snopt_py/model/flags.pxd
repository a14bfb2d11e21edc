cpdef enum Flags:
    NONE = 0
    # These describe the update of the Hessian.
    UPDATE_SKIPPED = 1 << 0
    SELF_SCALED = 1 << 1
    SECANT_MODIFIED = 1 << 2
    SECANT_SHORTENED = 1 << 3  # It used only the part of the step that kept to the constraints.
    HESSIAN_RESET = 1 << 4
    RESTARTED = 1 << 5
    # These describe what limited the line search.
    UNDEFINED = 1 << 6
    VIOLATION_LIMIT = 1 << 7
    STEP_LIMIT = 1 << 8
    # These describe the subproblem.
    INFEASIBLE = 1 << 9
    UNBOUNDED = 1 << 10
    CONVEXIFIED = 1 << 11
    WEAK_MINIMIZER = 1 << 12
    CUT_BY_ITERATIONS = 1 << 13
    CUT_BY_NEW_SUPERBASICS = 1 << 14
    CUT_BY_SUPERBASICS = 1 << 15
    TRUNCATED = 1 << 16  # A linearly constrained subproblem was ended early.
    RESTORATION = 1 << 17  # The barrier method was lowering the violations alone.
    CENTRAL_DIFFERENCES = 1 << 18
