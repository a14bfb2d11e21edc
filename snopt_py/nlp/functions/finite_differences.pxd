cimport cython

from snopt_py.nlp.functions.function cimport Function

cdef double BACKTRACK


cdef class Differences:
    cdef readonly Function function
    cdef readonly object lengths
    cdef readonly double forward_interval
    cdef public double central_interval
    cdef double precision
    cdef bint _is_calibrated, _has_been_calibrated
    cdef readonly double[::1] lower, upper
    cdef double[::1] _least, _share, _moved
    cdef int[::1] _group
    cdef int _groups

    @cython.locals(column=int[::1], missing=int[::1], entries=int[::1], value=double[::1])
    @cython.locals(estimates=double[::1], k=Py_ssize_t, count=Py_ssize_t)
    cpdef complete(self, double[::1] x, output, bint central)
    @cython.locals(slopes=double[::1], steps=double[::1])
    cpdef estimate(
        self, double[::1] x, double[::1] values, int[::1] row, int[::1] column, bint central, purpose=*
    )
    @cython.locals(steps=double[::1])
    cpdef steps(self, double[::1] x, double interval, double multiple)
    cdef double step(self, double[::1] x, int j, double interval, double multiple) noexcept nogil
    cdef double _length(self, double[::1] x, int j) noexcept nogil
    cdef bint _fits_both_ways(self, double[::1] x, int j, double interval) noexcept nogil
    cdef void _find_slopes(
        self, double[::1] x, double[::1] values, int[::1] row, int[::1] column, purpose, double[::1] steps,
        double[::1] slopes
    )
    @cython.locals(near=double[::1], far=double[::1], first=double[::1])
    cdef void _fit_parabolas(
        self, double[::1] x, double[::1] values, int[::1] row, int[::1] column, purpose, double[::1] slopes,
        double[::1] curvatures
    )
    @cython.locals(key=int[::1], start=int[::1], k=Py_ssize_t)
    cdef _in_groups(self, int[::1] column, int[::1] entries)


@cython.locals(activity=double[::1], rate=double[::1], lower=double[::1], upper=double[::1])
cpdef double fraction_within_linear_rows(problem, double[::1] x, double[::1] step, double tolerance)
