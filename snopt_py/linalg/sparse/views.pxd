# From a memoryview to a NumPy array. Cython's own ways, `view.base` and `np.asarray(view)`, first build a
# Python object for the view, which takes longer than a small iteration.

cimport cython
from cpython.object cimport PyObject

from snopt_py.linalg.sparse.arrays cimport array_at

ctypedef fused Entry:
    double
    int
    unsigned char

cdef extern from *:
    """
    #define holder_of(view) ((PyObject *) (view).memview)
    #define source_of(view) ((view).memview->obj)
    """
    PyObject *holder_of(...)  # It keeps the memory alive.
    PyObject *source_of(...)  # It is the array from which the view was first taken, or None.


cdef inline object as_array(Entry[::1] view):
    # Return the view as an array that shares its memory.
    source = <object> source_of(view)
    if source is not None and len(source) == len(view):
        return source
    with cython.boundscheck(False):
        return array_at(&view[0], len(view), sizeof(Entry), <object> holder_of(view))
