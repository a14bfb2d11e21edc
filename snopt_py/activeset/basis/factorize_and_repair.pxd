cimport cython

from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.control.monitor cimport Monitor
from snopt_py.linalg.lu.factorize cimport Elimination
from snopt_py.linalg.lu.factors cimport Pivots
from snopt_py.linalg.lu.refactor_reason cimport RefactorReason
from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.linalg.sparse.vector cimport SparseVector
from snopt_py.qp.program cimport Program
from snopt_py.qp.status cimport QpStatus

cdef int AT_LOWER, BASIC, SUPERBASIC, MOST_ATTEMPTS, FEW_UPDATES
cdef double STRICT_TOLERANCE, ROW_TOLERANCE, SUSPECT_CONDITION, MOST_GROWTH, SWAP_GROWTH


@cython.final
cdef class Factorizer:
    cdef readonly Basis basis
    cdef readonly Program program
    cdef readonly Monitor monitor
    cdef readonly object pivoting
    cdef object _followed
    cdef readonly long long swaps
    cdef RefactorReason refactor_reason
    cdef double growth_after_swaps
    cdef QpStatus failure
    cdef int[::1] ejected
    cdef int ejections
    cdef SparseVector _product

    cdef void restart(self, Program program, pivoting, Monitor monitor)
    cdef void report_to(self, Monitor monitor)
    cpdef void refactorize(self, RefactorReason reason)
    cdef void raise_failure(self)
    @cython.locals(afresh=bint, is_singular=bint, is_trouble=bint, is_first=bint)
    cdef int renew(self, RefactorReason reason) except -1 nogil
    cdef bint calls_for_swaps(self, double tolerance) noexcept nogil
    cdef bint seems_well_chosen(self) except -1 nogil
    cdef int choose_basis(self) except -1 with gil
    @cython.locals(variables=Variables, fixed_slacks=int)
    cdef void displace_fixed_slacks(self)
    cdef void build_basis(self, bint normalizes)
    @cython.locals(listed=int[::1], count=int)
    cdef _superbasics(self, bint with_fixed)
    cdef void _build_from(self, int[::1] eligible, bint normalizes)
    cdef void _install(
        self, int[::1] eligible, int[::1] step_of_variable, int[::1] step_of_row
    ) noexcept nogil
    @cython.locals(elimination=Elimination, columns=PackedLines, rows=PackedLines)
    cdef Pivots _factorize_wide(self, int[::1] eligible, bint normalizes)
    cdef void _select(self, Elimination elimination, PackedLines lines, pivoting)
    cdef double _try_basis(self) except? -1 nogil
    cdef double _growth(self) noexcept nogil
    @cython.locals(has_full_rank=bint)
    cdef bint _factorize_as_usual(self, bint is_trial) except -1 nogil
    cdef bint _factorize(self) except -1 nogil
    cdef int _follow(self, pivoting) except -1 with gil
    cdef int _replace_dependent_columns(self, bint is_singular) except -1 with gil
    cdef bint _tighten_tolerances(self) except -1 with gil
    cdef bint _tighten_rule(self) except -1 with gil
    cdef bint _has_grown(self) noexcept nogil
    cdef double _condition(self) noexcept nogil
    cdef void _report(self, kind, pivoting, Elimination result)
