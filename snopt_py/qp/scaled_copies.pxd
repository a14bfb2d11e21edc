cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines

@cython.locals(start=int[::1], row=int[::1], value=double[::1], new_start=int[::1], new_row=int[::1])
@cython.locals(new_value=double[::1], q=int, p=int, j=int)
cpdef scaled(matrix, const double[::1] left, const double[::1] right)
@cython.locals(columns=PackedLines, p=int, j=int)
cpdef PackedLines bordered(
    const int[:] start, const int[:] row, const double[:] value, const int[:] is_kept, const double[:] last
)
@cython.locals(columns=PackedLines, p=int, k=int, largest=double)
cpdef PackedLines normalized(
    const int[:] start, const int[:] row, const double[:] value, const int[:] place, const int[:] chosen
)
