cimport cython

from snopt_py.model.outcome cimport Outcome

cdef double LOOK_SECONDS


@cython.final
cdef class Watch:
    cdef readonly double deadline
    cdef readonly object stop
    cdef double _next_look

    cdef Outcome poll(self) except <Outcome>-1 nogil
    cdef void look_soon(self) noexcept nogil
    cdef Outcome _look(self) except <Outcome>-1 with gil
