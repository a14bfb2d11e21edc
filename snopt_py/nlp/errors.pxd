cdef class Errors:
    cdef readonly double feasibility, linear_feasibility, optimality
    cdef readonly bint is_feasible, is_optimal


cdef class KktErrors(Errors):
    cdef readonly Errors stated
    cdef readonly double slope_unit, row_unit
    cdef readonly bint pass_both_tests
