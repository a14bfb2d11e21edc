cpdef enum Outcome:
    NONE = 0  # The run goes on.
    OPTIMAL
    WEAK_MINIMIZER
    FEASIBLE
    INACCURATE
    WEIGHT_TOO_SMALL  # The elastic minimizer violates constraints that can be satisfied.
    INFEASIBLE
    INFEASIBLE_EQUALITIES
    INFEASIBLE_NONELASTIC
    CROSSED_BOUNDS
    ELASTIC_OBJECTIVE_MINIMIZED
    VIOLATIONS_MINIMIZED
    UNBOUNDED
    ITERATION_LIMIT
    SUPERBASICS_LIMIT
    TIME_LIMIT
    NO_PROGRESS
    SINGULAR_BASIS
    ROW_ERROR
    INDEFINITE
    DEAD_POINT  # The point is stationary, but not known to be a minimizer.
    INTERRUPTED
    # These are only for nonlinear problems.
    NONLINEAR_INFEASIBLE
    SUBPROBLEM_INFEASIBLE
    VIOLATION_LIMIT
    MAJOR_LIMIT
    ILL_CONDITIONED
    WRONG_GRADIENT
    WRONG_JACOBIAN
    UNDEFINED_WHEN_FEASIBLE
    UNDEFINED_AT_START
    UNDEFINED_REGION
    CONSTRAINTS_RAISED
    OBJECTIVE_RAISED
    INTERRUPTED_EVALUATING
    UNCONVERGED  # The point is a confirmed minimizer, but the iterates had not settled on it.
