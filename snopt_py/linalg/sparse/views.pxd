ctypedef fused Entry:
    double
    int
    unsigned char


cdef inline object as_array(Entry[::1] view):
    # Return the view as an array. If it covers all of one, that is far quicker than np.asarray.
    whole = view.base
    return whole if len(whole) == len(view) else __import__("numpy").asarray(view)
