cpdef enum RefactorReason:
    NOT_DUE = -1
    FIRST = 0  # the basis or the matrix is new
    FREQUENCY = 1  # the factors have had as many updates as the settings allow
    FILL = 2  # the updates have added too many nonzeros
    CONFIRMATION = 3  # a verdict must be checked on fresh factors
    STORAGE = 7  # there is no room for another update
    ROW_RESIDUALS = 10  # the point no longer satisfies Ax - s = 0
    INCONSISTENCY = 11  # two ways to compute one number disagree
