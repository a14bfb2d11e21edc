cimport cython

from snopt_py.linalg.sparse.count_lists cimport CountLists
from snopt_py.linalg.stop_check cimport StopCheck


@cython.final
cdef class Ordering:
    cdef int size, dense, used, least_degree, comparisons
    cdef int[::1] start, adjacent, length, degree, elements, weight, next_merged, last_merged
    cdef int[::1] members, first_member, last_member, element_weight, outside
    cdef int[::1] mark, seen, compared, hash_key, first_in_bucket, next_in_bucket
    cdef readonly int[::1] order
    cdef CountLists by_degree
    cdef readonly int placed
    cdef readonly double work

    cpdef int run(self, double most_work, StopCheck check) except -1
    cdef double _eliminate(self, int pivot) except -1 nogil
    cdef void _place(self, int i) noexcept nogil
    cdef int _form_element(self, int pivot) except -1 nogil
    cdef inline void _add_member(self, int i, int pivot) noexcept nogil
    cdef void _find_set_differences(self, int pivot) noexcept nogil
    @cython.locals(degree=cython.longlong, hash_key=cython.longlong)
    cdef void _prune(self, int i, int pivot) noexcept nogil
    cdef void _merge_indistinguishable(self, int member) noexcept nogil
    cdef bint _has_marked_list(self, int j) noexcept nogil
    cdef void _update_degrees(self, int pivot) noexcept nogil
