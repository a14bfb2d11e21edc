"""The first point of the barrier method: near the start, and strictly within the bounds.

If the linear rows may guard the user's code, it satisfies them too. The barrier method finds that point
itself, as the projection of the start on those rows. It stops at the first iterate that satisfies them.
"""

import numpy as np
import scipy.sparse as sp

from snopt_py.control.watch import Watch
from snopt_py.model.problem import Problem, Vector
from snopt_py.nlp.barrier.curvature import ExactCurvature
from snopt_py.nlp.barrier.iteration import Barrier
from snopt_py.nlp.barrier.resumption import SLIGHT_PUSH
from snopt_py.nlp.barrier.standard_form import PUSH, guarded_rows, inside
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.linear_rows import linear_part, satisfies_linear_rows
from snopt_py.nlp.plan import NlpPlan

MOST_ITERATIONS = 50
STRICTNESS = 1e-2  # The rows must hold to this share of their tolerance.


def first_x(problem: Problem, x0: Vector, unit: Vector, plan: NlpPlan, watch: Watch) -> Vector | None:
    """Return None if no such point was found. None of the user's functions is called."""
    if guarded_rows(problem).any():
        return interior_projection(problem, x0, unit, plan, watch)
    return _inside(problem, x0, unit[: len(x0)])


def kept_x(problem: Problem, x0: Vector, unit: Vector, plan: NlpPlan) -> Vector | None:
    """Return an earlier iterate as it is, or None if it violates linear rows that guard the functions."""
    if guarded_rows(problem).any() and not satisfies_linear_rows(problem, x0, plan.tolerances.linear):
        return None
    return _inside(problem, x0, unit[: len(x0)], SLIGHT_PUSH)


def interior_projection(
    problem: Problem, x0: Vector, unit: Vector, plan: NlpPlan, watch: Watch
) -> Vector | None:
    """Return a point near x0 that is strictly within the bounds and satisfies the linear rows, or None."""
    column_unit, projection = unit[: len(x0)], linear_part(problem)
    x = _inside(problem, x0, column_unit)
    if not np.isfinite([projection.row_lower, projection.row_upper]).any():
        return x
    projection.hessian, projection.cost = sp.csc_array(sp.diags_array(column_unit**-2)), -x / column_unit**2
    evaluator = Evaluator(projection, 1.0, 3, (1.0, 1.0), watch)
    first, countdown = evaluator.at(x), iter(range(MOST_ITERATIONS, -1, -1))
    curvature = ExactCurvature(Hessians(evaluator), first)
    barrier = Barrier(evaluator, first, curvature, unit, plan.tolerances, watch)

    def is_feasible() -> bool:
        allowed = STRICTNESS * plan.tolerances.linear * barrier.main.form.row_scale
        return barrier.path is barrier.main and bool(
            (np.abs(barrier.main.iterate.trial.residual) <= allowed).all()
        )

    barrier.run(lambda: is_feasible() or not next(countdown) or watch.verdict())
    return barrier.point.x if is_feasible() else None


def _inside(problem: Problem, x: Vector, unit: Vector, push: float = PUSH) -> Vector:
    return unit * inside(x / unit, problem.lower / unit, problem.upper / unit, push)
