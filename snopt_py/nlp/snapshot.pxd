cimport cython

from snopt_py.model.outcome cimport Outcome
from snopt_py.nlp.errors cimport KktErrors
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.kkt_error cimport KktConditions
from snopt_py.nlp.method cimport Method

cdef int AT_LOWER, BASIC, SUPERBASIC


cpdef checkpoint(Method method)
@cython.locals(state=int[::1], tolerance=double)
cdef _own_start(Method method, multipliers)
@cython.locals(count=int)
cpdef with_figure(
    start, long long iterations, double objective, KktConditions conditions, Point point, KktErrors errors
)
@cython.locals(point=Point, state=int[::1], multipliers=double[::1], gradient=double[::1])
@cython.locals(reduced=double[::1], lower=double[::1], upper=double[::1], unit=double[::1], is_wanted=bint)
cpdef solution(Method method, Outcome outcome, facts)
cdef double _sign(Method method)
