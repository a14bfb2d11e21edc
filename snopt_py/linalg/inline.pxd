# Too small and too hot to call across modules.

from snopt_py.linalg.lines cimport Lines
from snopt_py.linalg.vector cimport SparseVector


cdef inline double dot(Lines lines, int line, SparseVector vector) noexcept nogil:
    cdef double total = 0.0
    cdef int p
    for p in range(lines.start[line], lines.end[line]):
        total += lines.value[p] * vector.value[lines.index[p]]
    return total
