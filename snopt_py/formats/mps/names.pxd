cimport cython

from snopt_py.formats.mps.scanner cimport Scanner


@cython.final
cdef class Names:
    cdef Scanner scanner
    cdef readonly int count
    cdef readonly int[::1] field
    cdef int[::1] slot

    @cython.locals(numbers=int[::1])
    cpdef object find(self, const int[::1] fields, bint add=*)
    cpdef str text(self, int number)
    @cython.locals(code=cython.uint, place=int)
    cdef int _place(self, int field) noexcept nogil
    cdef bint _same(self, int one, int other) noexcept nogil
    cdef int _grow(self) except -1
