cimport cython


@cython.locals(known=dict)
cdef _with_edits(before, problem)
cdef bint _is_same(given, known)
