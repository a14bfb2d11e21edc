cimport cython

from snopt_py.formats.mps.scanner cimport Scanner


@cython.final
cdef class Names:
    cdef readonly int count
    cdef unsigned char[::1] letters
    cdef int[::1] start, slot

    @cython.locals(numbers=int[::1], begin=int, end=int)
    cpdef object find(self, Scanner scanner, const int[::1] fields, bint add=*)
    @cython.locals(letters=bytes, k=int)
    cpdef list texts(self)
    @cython.locals(code=cython.uint, place=int)
    cdef int _place(self, const unsigned char[::1] text, int begin, int end) noexcept nogil
    cdef bint _is_named(self, int number, const unsigned char[::1] text, int p, int end) noexcept nogil
    cdef int _append(self, const unsigned char[::1] text, int begin, int end) except -1
    cdef int _grow(self) except -1
