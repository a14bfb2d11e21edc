ctypedef fused Entry:
    double
    int
    unsigned char


cdef inline object as_array(Entry[::1] view):
    # Return the array of which this is a view. It must cover all of that. np.asarray takes far longer.
    return view.base
