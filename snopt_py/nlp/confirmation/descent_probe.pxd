cimport cython

from snopt_py.control.watch cimport Watch
from snopt_py.nlp.confirmation.neighbourhood cimport Neighbourhood
from snopt_py.nlp.confirmation.probe_line cimport Line, Lines
from snopt_py.nlp.confirmation.reduced_model cimport ReducedModel
from snopt_py.nlp.confirmation.tangent_space cimport TangentSpace
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.functions.second_derivatives cimport Hessians

cdef int MOST_NEGATIVE
cdef double NEAR, NO_STEP, FIRST_STEP


@cython.final
cdef class Probe:
    cdef Neighbourhood around
    cdef Hessians hessians
    cdef Watch watch
    cdef object finding, size
    cdef double[::1] first_x
    cdef Lines lines
    cdef unsigned char[::1] is_unexplored
    cdef bint has_unexplored, has_weak_bounds

    @cython.locals(space=TangentSpace, model=ReducedModel)
    cpdef search(self)
    cdef ReducedModel _model(self, TangentSpace space)
    cdef void _take_note(self, ReducedModel model)
    @cython.locals(line=Line)
    cdef Point _downhill(self, ReducedModel model, TangentSpace space)
    @cython.locals(step=double[::1])
    cdef Point _towards_active_bounds(self)
    @cython.locals(sign=double)
    cdef Point _along_negative_curvature(self, ReducedModel model)
    @cython.locals(inwards=double[::1], sign=double)
    cdef Point _in_unexplored_columns(self, TangentSpace space)
    @cython.locals(line=Line)
    cdef Line _promising(self, double[::1] direction, double curvature, unsigned char[::1] is_held)
    cdef Point _follow(self, Line line)
