from snopt_py.model.outcome cimport Outcome


cpdef enum QpStatus:
    NONE = 0  # The method goes on.
    # Each of these has the value of the Outcome that it means for a run that ends with it.
    OPTIMAL = <int>Outcome.OPTIMAL
    INFEASIBLE = <int>Outcome.INFEASIBLE
    UNBOUNDED = <int>Outcome.UNBOUNDED
    ITERATION_LIMIT = <int>Outcome.ITERATION_LIMIT
    SUPERBASICS_LIMIT = <int>Outcome.SUPERBASICS_LIMIT
    TIME_LIMIT = <int>Outcome.TIME_LIMIT
    INTERRUPTED = <int>Outcome.INTERRUPTED
    NO_PROGRESS = <int>Outcome.NO_PROGRESS
    SINGULAR_BASIS = <int>Outcome.SINGULAR_BASIS
    ROW_ERROR = <int>Outcome.ROW_ERROR
    INDEFINITE = <int>Outcome.INDEFINITE
    DEAD_POINT = <int>Outcome.DEAD_POINT
    ILL_CONDITIONED = <int>Outcome.ILL_CONDITIONED
    # No run ends with the following statuses. The caller decides what they mean.
    CUT_SHORT = 100  # The point is feasible, and the request allowed the method to stop there.
    UNDECIDED  # The method failed, and it cannot tell whether the constraints can be met.


cdef inline Outcome as_outcome(QpStatus status) noexcept nogil:
    return <Outcome>status


cdef inline QpStatus as_status(Outcome outcome) noexcept nogil:
    return <QpStatus>outcome


cdef inline bint is_solved(QpStatus status) noexcept nogil:
    # Say whether the point and the multipliers can be used.
    return status == QpStatus.OPTIMAL or status == QpStatus.CUT_SHORT


cdef inline bint ends_run(QpStatus status) noexcept nogil:
    # Say whether the status ends the whole run, and not only one of its subproblems.
    return status in (QpStatus.ITERATION_LIMIT, QpStatus.TIME_LIMIT, QpStatus.INTERRUPTED)
