# Too small and too hot to call across modules.

from libc.math cimport fabs

from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.linalg.sparse.vector cimport SparseVector


cdef inline double dot(PackedLines lines, int line, SparseVector vector) noexcept nogil:
    cdef double total = 0.0
    cdef int p
    for p in range(lines.start[line], lines.end[line]):
        total += lines.value[p] * vector.value[lines.index[p]]
    return total


cdef inline double row_times(double[:, ::1] rows, int i, double[::1] x, int start, int stop) noexcept nogil:
    # Four partial sums let the processor overlap the additions.
    cdef double a = 0.0, b = 0.0, c = 0.0, d = 0.0
    cdef int j, whole = start + (stop - start) // 4 * 4
    for j in range(start, whole, 4):
        a += rows[i, j] * x[j]
        b += rows[i, j + 1] * x[j + 1]
        c += rows[i, j + 2] * x[j + 2]
        d += rows[i, j + 3] * x[j + 3]
    for j in range(whole, stop):
        a += rows[i, j] * x[j]
    return (a + b) + (c + d)


cdef inline double safe_pivot(double pivot, double sign, double terms) noexcept nogil:
    # Rounding may have given a pivot the wrong sign, or left less of it than the error in its terms.
    return sign * max(fabs(pivot), 1e-15 * terms)
