"""Feasibility restoration (Wachter and Biegler 2006, section 3.3).

When the line search fails, the barrier method is applied to the problem

    minimize  PENALTY |r(v)|_1 + sqrt(mu) |D (x - x_R)|^2 / 2      within the bounds,

where x_R is the point of failure and D makes the change relative. It has found a way on as soon as the
violation has fallen, at a point that the filter admits.
"""

import numpy as np

from snopt_py.model.problem import Vector
from snopt_py.nlp.barrier.central_path import CentralPath, Iterate
from snopt_py.nlp.barrier.primal_dual import fraction_to_boundary
from snopt_py.nlp.barrier.standard_form import Proximity

PENALTY = 1e3
REQUIRED_FALL = 0.9
LARGEST_DUAL = 1e3  # If a dual is larger than this afterwards, all start again from 1.


def begin_restoration(main: CentralPath) -> CentralPath:
    form, (trial, point, multipliers, dual) = main.form, main.iterate
    n, mu = len(form.unit), max(main.mu.value, main.primal_error)
    main.search.add(trial)
    x = trial.value[:n]
    weights = np.sqrt(main.mu.value) * (form.scale[:n] > 0) / np.maximum(np.abs(x), 1.0) ** 2
    elastic = form.elastic(PENALTY, Proximity(weights, x))
    residual = trial.residual[form.is_elastic]
    value = np.concatenate([trial.value, _elastic_part(residual, mu), _elastic_part(-residual, mu)])
    is_original = np.asarray(elastic.vectors.variable) < len(trial.value)
    slack = value[elastic.vectors.variable]
    slack[is_original] = trial.slack
    duals = mu / slack
    duals[is_original] = np.minimum(dual, PENALTY)
    first = elastic.trial_at(value, slack, point)
    iterate = Iterate(first, point, np.zeros(len(multipliers)), duals)
    return CentralPath(elastic, main.curvature, main.newton.kkt, iterate, mu)


def restored(main: CentralPath, restoration: CentralPath) -> Iterate | None:
    """Return the iterate from which the main problem can go on, if restoration has reached one."""
    form, (origin, _, multipliers, dual), (reached, point, _, _) = (
        main.form,
        main.iterate,
        restoration.iterate,
    )
    value = reached.value[: len(origin.value)]
    slack = reached.slack[np.asarray(restoration.form.vectors.variable) < len(value)]
    trial = form.trial_at(value, slack, point)
    if not (trial.violation <= REQUIRED_FALL * origin.violation and main.search.admits(trial)):
        return None
    # The duals change as if all of restoration had been one Newton step.
    change = (main.mu.value - dual * slack) / origin.slack
    dual = dual + change * min(1.0, fraction_to_boundary(main.mu.value) / (-change / dual).max(initial=0.0))
    dual = dual if dual.max(initial=0.0) <= LARGEST_DUAL else np.ones(len(dual))
    return Iterate(trial, point, np.zeros(len(multipliers)), dual)


def _elastic_part(residual: Vector, mu: float) -> Vector:
    """Return the p > 0 that minimizes  PENALTY (p + n) - mu log(p n)  on  p - n = residual."""
    root = np.hypot(mu, PENALTY * residual)
    # The second form avoids cancellation.
    excess = np.where(residual > 0, root + PENALTY * residual, mu * mu / (root - PENALTY * residual))
    return np.asarray((mu + excess) / (2 * PENALTY))
