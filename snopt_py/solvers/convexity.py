"""Whether a Hessian is positive semidefinite. An active-set method alone could stop at a saddle point."""

import numpy as np
import scipy.sparse as sp

from snopt_py.activeset.program import Program, Sparse

DATA_ERROR = 5e-6  # of entries given to six digits, which can leave a singular H slightly indefinite
LARGEST_OPERATOR = 500  # columns; a larger one is not written out, and is taken on trust


def is_convex(program: Program) -> bool:
    """Fixed columns are left out, since they cannot move."""
    hessian, n = program.hessian, len(program.cost)
    if hessian is None or (callable(hessian) and n > LARGEST_OPERATOR):
        return True
    if callable(hessian):
        written_out = np.array([hessian(column) for column in np.eye(n)]).reshape(n, n)
        written_out[np.abs(written_out) <= 1e-14 * np.abs(written_out).max(initial=0.0)] = 0.0
        hessian = sp.csc_array(0.5 * (written_out + written_out.T))
    movable = program.lower[:n] < program.upper[:n]
    hessian = hessian[movable][:, movable]
    diagonal, curved = hessian.diagonal(), np.diff(hessian.indptr) > 0
    if (diagonal[curved] <= 0).any():
        return False
    sums = abs(hessian).sum(axis=0)
    if (sums <= 2 * diagonal).all():  # Gershgorin's discs
        return True
    scales = sp.diags_array(diagonal[curved] ** -0.5)
    balanced = scales @ hessian[curved][:, curved] @ scales
    return _is_definite(sp.csc_array(balanced + sp.diags_array(DATA_ERROR * abs(balanced).sum(axis=0))))


def _is_definite(matrix: Sparse) -> bool:
    """Elimination down the diagonal meets only positive pivots if, and only if, the matrix is definite."""
    from scipy.sparse.linalg import splu  # slow to import, and most problems are settled without it

    try:
        factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    except RuntimeError:  # a zero pivot
        return False
    return bool((factors.perm_r == factors.perm_c).all() and (factors.U.diagonal() > 0).all())
