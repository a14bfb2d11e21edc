cimport cython

from snopt_py.control.watch cimport Watch
from snopt_py.nlp.confirmation.neighbourhood cimport Neighbourhood
from snopt_py.nlp.functions.point cimport Point

cdef int MOST_TURNS, MOST_TRIALS, MOST_RETREATS
cdef double SUM_ROUNDING, LEVEL, NEAR, AIM, ANY_GAIN_STEP, BLIND_STEP, FURTHEST, SURPRISE, GROWTH
cdef double BLIND_RETREAT


@cython.final
cdef class Line:
    cdef readonly double[::1] direction
    cdef public double longest, slope, curvature

    cpdef double best(self) noexcept nogil
    cpdef double promise(self) noexcept nogil
    cdef double fall(self, double length) noexcept nogil


@cython.final
cdef class Lines:
    cdef readonly Neighbourhood around
    cdef Watch watch
    cdef readonly bint has_turned

    @cython.locals(scaled=double[::1])
    cpdef Line blind(self, double[::1] direction, unsigned char[::1] is_held)
    @cython.locals(line=Line)
    cpdef Line modelled(self, double[::1] direction, double curvature, unsigned char[::1] is_held)


@cython.locals(length=double, longest=double, best=double, gain=double, new_gain=double, growth=double)
cpdef Point follow(Neighbourhood around, Line line, double worthwhile)
cdef double _first_length(Line line, double worthwhile) noexcept nogil
@cython.locals(x=double[::1], sample=Point, is_beyond=bint)
cdef _try(Neighbourhood around, Line line, double length)
