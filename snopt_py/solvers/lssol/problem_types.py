"""The objective that `Problem type` makes of a problem's data."""

import numpy as np
import scipy.sparse as sp

from snopt_py.control.watch import Watch
from snopt_py.model.errors import InputError
from snopt_py.model.least_squares import multiplied_out
from snopt_py.model.problem import Problem, has_functions, shallow_copy
from snopt_py.model.residuals import LinearResiduals
from snopt_py.qp.convexity import Convexity, judge_convexity, written_out
from snopt_py.solvers.dense_problem import require_dense, with_residuals_found
from snopt_py.solvers.lssol.options import LssolOptions

WITH_COST = "LP", "QP2", "QP4", "LS2", "LS4"


def prepare(problem: Problem, options: LssolOptions) -> Problem:
    """Unless a type is given, the objective keeps all its terms."""
    require_dense(problem, "lssol", "Use sqopt for a sparse problem")
    kind: str = options.given.get("problem_type", "")
    if not kind.startswith("QP") or has_functions(problem):
        problem = with_residuals_found(problem)
    if has_functions(problem):
        return problem
    if not kind:  # An indefinite Hessian has no square root, but its sum with A'A may have one.
        has_both = problem.residuals is not None and problem.hessian is not None
        is_indefinite = has_both and judge_convexity(problem, Watch()) is Convexity.INDEFINITE
        return multiplied_out(problem) if is_indefinite else problem
    typed = shallow_copy(problem)
    typed.cost = problem.cost if kind in WITH_COST else np.zeros(len(problem.cost))
    typed.hessian = problem.hessian if kind in ("QP1", "QP2") else None
    typed.residuals = _residuals(problem, kind)
    typed._origin = problem._origin.replaced(expansion=None)
    return typed


def _residuals(problem: Problem, kind: str) -> LinearResiduals | None:
    name, given = problem.name or "the problem", problem.residuals
    if kind in ("QP1", "QP2") and given is not None and problem.hessian is None:
        raise InputError(f"Problem type {kind} takes a Hessian, but {name} has residuals. Use LS1 or LS2")
    if kind in ("QP3", "QP4"):
        factor = sp.csc_array(
            sp.triu(given.matrix if isinstance(given, LinearResiduals) else written_out(problem))
        )
        return LinearResiduals(factor, np.zeros(factor.shape[0]))
    if not kind.startswith("LS"):
        return None
    if not isinstance(given, LinearResiduals):
        raise InputError(f"Problem type {kind} takes residuals, but {name} has none. See Residual rows")
    return given._replace(matrix=sp.csc_array(sp.triu(given.matrix))) if kind in ("LS3", "LS4") else given
