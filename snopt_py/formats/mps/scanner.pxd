cimport cython

cdef int NEWLINE, BLANK, STAR, DOLLAR, PLUS, MINUS, POINT, ZERO, SMALL_D, SMALL_E, EXACT_DIGITS, EXACT_POWER


@cython.final
cdef class Scanner:
    cdef readonly bytes source
    cdef const unsigned char[::1] text
    cdef int size
    cdef int[::1] layout
    cdef double[::1] powers
    cdef readonly int[::1] first, line, indented, begin, end
    cdef readonly int lines, cards, fields
    cdef readonly bint differs

    cpdef bint scan(self, bint fixed) noexcept nogil
    cdef bint _is_lone_star(self, int field) noexcept nogil
    cdef void _split_free(self, int p, int stop) noexcept nogil
    cdef bint _split_fixed(self, int start, int stop) noexcept nogil
    @cython.locals(values=double[::1])
    cpdef object numbers(self, const int[::1] fields)
    @cython.locals(point=bint, mantissa=double, power=int, exponent=int, digits=int)
    cdef double _number(self, int start, int stop) except? -1
    cdef int _after_sign(self, int p, int stop) noexcept nogil
    cdef bint _is_digit(self, int p) noexcept nogil
    cdef double _infinity(self, int start, int stop) except? -1
