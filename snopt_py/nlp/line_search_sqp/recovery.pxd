cimport cython

from snopt_py.model.outcome cimport Outcome
from snopt_py.nlp.errors cimport KktErrors
from snopt_py.nlp.globalization.interface cimport StepReport
from snopt_py.nlp.line_search_sqp.remedy cimport Remedy
from snopt_py.nlp.subproblem.direction cimport Direction

cdef int LEAST_PATIENCE, MOST_PATIENCE
cdef double NEARLY_SOLVED


@cython.final
cdef class Snapshot:
    cdef readonly KktErrors errors
    cdef public bint is_elastic, can_raise_weight, has_large_multipliers, can_refine_differences
    cdef public bint needs_finer_differences, is_interior


@cython.final
cdef class StallHistory:
    cdef public long long idle_trials, resets
    cdef readonly double least_error

    cdef void clear(self, double error) noexcept nogil
    cpdef void record(self, StepReport step, KktErrors errors) noexcept nogil


@cython.locals(is_stuck=bint, is_solved=bint)
cpdef Remedy amend_subproblem(Direction direction, Snapshot now) noexcept nogil
cpdef bint has_stalled(StallHistory history, StepReport step, long long superbasics) noexcept nogil
cpdef Remedy next_remedy(StallHistory history, Snapshot now) noexcept nogil
cpdef Outcome judge_failure(
    Direction direction, StepReport step, KktErrors errors, bint is_nearly_solved, bint is_very_low
) noexcept nogil
