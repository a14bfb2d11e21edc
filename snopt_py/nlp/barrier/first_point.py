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
from snopt_py.nlp.barrier.standard_form import guarded_rows, inside
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.proximal_point import linear_part

MOST_ITERATIONS = 50
STRICTNESS = 1e-2  # The rows must hold to this share of their tolerance.


def first_x(problem: Problem, x0: Vector, unit: Vector, plan: NlpPlan, watch: Watch) -> Vector | None:
    """Return None if no such point was found. None of the user's functions is called."""
    column_unit = unit[: len(x0)]
    x = column_unit * inside(x0 / column_unit, problem.lower / column_unit, problem.upper / column_unit)
    if not guarded_rows(problem).any():
        return x
    projection = linear_part(problem)
    projection.hessian, projection.cost = sp.csc_array(sp.diags_array(column_unit**-2)), -x / column_unit**2
    evaluator = Evaluator(projection, 1.0, 3, plan.derivatives.intervals, watch)
    first, countdown = evaluator.at(x), iter(range(MOST_ITERATIONS, -1, -1))
    barrier = Barrier(evaluator, first, ExactCurvature(evaluator, first), unit, plan.tolerances, watch)

    def is_feasible() -> bool:
        allowed = STRICTNESS * plan.tolerances.linear * barrier.main.form.row_scale
        return barrier.path is barrier.main and bool(
            (np.abs(barrier.main.iterate.trial.residual) <= allowed).all()
        )

    barrier.run(lambda: is_feasible() or not next(countdown) or watch.verdict())
    return barrier.point.x if is_feasible() else None
