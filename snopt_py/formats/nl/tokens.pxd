cimport cython

cdef int MOST_DIGITS, REPLACEMENT, TAB, NEWLINE, RETURN, BLANK, HASH, ZERO


cdef class Tokens:
    cdef readonly object name
    cdef bytes content
    cdef Py_ssize_t at, size
    cdef const unsigned char[::1] byte

    cpdef int letter(self)
    cpdef long long integer(self, bint is_short=*)
    cpdef double real(self)
    @cython.locals(number=cython.longlong)
    cpdef long long index(self, what, long long stop)


cdef class TextTokens(Tokens):
    cdef Py_ssize_t _first, _word

    cpdef int letter(self)
    @cython.locals(number=cython.longlong, first=Py_ssize_t, k=Py_ssize_t)
    cpdef long long integer(self, bint is_short=*)
    @cython.locals(first=Py_ssize_t, value=double)
    cpdef double real(self)
    @cython.locals(first=Py_ssize_t)
    cdef Py_ssize_t _take_word(self)
    @cython.locals(is_comment=bint)
    cdef bint _find_word(self) noexcept nogil
    @cython.locals(code=int)
    cdef bint _is_in_word(self) noexcept nogil


cdef class BinaryTokens(Tokens):
    cdef object _short, _long, _double

    cpdef int letter(self)
    cpdef long long integer(self, bint is_short=*)
    @cython.locals(value=double)
    cpdef double real(self)
    cdef _next(self, layout, int length)
