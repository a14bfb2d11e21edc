cimport cython

from snopt_py.nlp.functions.evaluator cimport Evaluator
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.functions.second_derivatives cimport Hessians


cdef class Products:
    cdef readonly int most
    cdef readonly double accuracy

    cpdef void multiply(self, double[::1] vector, double[::1] product)


cdef class ExactProducts(Products):
    cdef int[::1] row, column
    cdef double[::1] value, size

    @cython.locals(k=Py_ssize_t)
    cpdef void multiply(self, double[::1] vector, double[::1] product)


cdef class DifferenceProducts(Products):
    cdef Evaluator evaluator
    cdef Point point
    cdef double[::1] multipliers, size, at_x, ahead, behind
    cdef double interval

    @cython.locals(fits=bint)
    cpdef void multiply(self, double[::1] vector, double[::1] product)
    cdef void _take_gradient(self, double[::1] step)


cpdef Products hessian_products(Hessians hessians, Point point, double[::1] multipliers, double[::1] size)
