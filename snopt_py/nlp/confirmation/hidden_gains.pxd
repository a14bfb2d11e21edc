cimport cython

from snopt_py.nlp.confirmation.probe_line cimport Line, Lines
from snopt_py.nlp.confirmation.reduced_model cimport ReducedModel
from snopt_py.nlp.functions.point cimport Point

cdef double FAR, LEAST_WALL, MOST_WALL


@cython.locals(line=Line)
cpdef Point below_zero(Lines lines, ReducedModel model)
@cython.locals(whole_way=double[::1], way=double[::1], line=Line)
cpdef Point off_plateau(Lines lines, ReducedModel model, double[::1] first_x)
cpdef Point far_minimizer(Lines lines, ReducedModel model)
@cython.locals(line=Line, end=Point)
cdef Point _far_along(Lines lines, double[::1] direction, double curvature)
