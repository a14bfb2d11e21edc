# What the solver is to do when its inner loop has stopped, and the QP may be ended early.
cdef enum Response:
    AS_USUAL
    GO_ON  # A limit has been raised.
    PRICE_AFRESH  # Variables have been frozen.
    CHOOSE_BASIS  # Forming R again did not stop it from drifting, so Z may be at fault.
    CUT_SHORT
    GIVE_UP  # The null-space basis is too ill-conditioned.
