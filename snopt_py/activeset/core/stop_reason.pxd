cpdef enum StopReason:
    PAUSED = 0  # The iteration is complete, and another could follow.
    STATIONARY = 1  # No variable improves the objective of the present phase.
    FEASIBLE = 2  # Phase 1 has removed every violation.
    RAY = 3  # No bound stops the step.
    REFACTORIZE = 4  # New factors are due, or a cycle of EXPAND has ended.
    OUT_OF_ITERATIONS = 5
    OUT_OF_SUPERBASICS = 6
    NEGATIVE_CURVATURE = 7
    NEW_SUBSPACE = 8  # The reduced Hessian must be formed again, or handled in another way.
