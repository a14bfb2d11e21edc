"""The choice between an active-set method and the interior method, by estimated and counted work."""

from snopt_py.qp.program import Program

MOST_WORK = 1e12  # A factorization that takes more operations than this is never attempted.


def worthwhile_work(program: Program) -> float:
    """Return the work per factorization above which an active-set method is likely to be faster."""
    size = len(program.lower)
    return min(size * (program.hessian.nnz + program.matrix.nnz + size), MOST_WORK)
