"""The search for smaller violations far from a point at which they are level.

In poor units a row can look constant, to the last digit, over any step that a method would take.
"""

from contextlib import suppress
from math import inf, sqrt

import numpy as np

from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.errors import Undefined
from snopt_py.nlp.confirmation.reduced_model import irregular
from snopt_py.nlp.confirmation.restarts import DISTINCT
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.proximal_point import nearest_point

CLEAR = 1e-3  # The violations must change by this share.
RESOLVED = 1e-8  # They must also stay above this share of their rows' terms, or they could pass for none.
SHORTEST, LONGEST = 1e-12, 1e24  # Steps are multiples of the columns' sizes.
GROWTH, NARROWEST = 100.0, 1.5  # These are ratios of two steps.


def across_plateau(conditions: KktConditions, point: Point, watch: Watch) -> Point | None:
    """Go downhill in ever longer steps, until the violations change. Return the point if they have fallen.

    If the first step lowers them, there is no plateau. If a step raises them after a level stretch, or from a
    point with no slope, it may have jumped over a valley. So shorter ones are tried.
    """
    evaluator, problem, n = conditions.evaluator, conditions.evaluator.problem, len(point.x)
    size, level = np.asarray(conditions.parts.size)[:n], conditions.total_violation(point)
    signs = np.sign(problem.row_lower - point.activity) * (conditions.violations(point.activity) > 0)
    downhill = point.jacobian.transposed_times(signs * conditions.is_nonlinear) * size
    flat = 0.0 if downhill.any() else SHORTEST  # This step is the longest that changes nothing.
    downhill = downhill / largest(downhill) if downhill.any() else np.abs(irregular(n))
    before, length, risen = point.x, 1.0, inf
    with suppress(Undefined):
        while length <= LONGEST and risen > NARROWEST * flat:
            x = nearest_point(problem, point.x, length * downhill * size, watch)
            if np.allclose(x, before, rtol=DISTINCT, atol=0) or not conditions.keeps_linear_rows(x):
                break
            if RESOLVED * largest(point.jacobian.absolute().times(np.abs(x)) * signs) > level:
                break
            sample = evaluator.trial(x)
            if abs(fall := level - conditions.total_violation(sample)) <= CLEAR * level:
                before, flat = x, length
            elif not flat or (length == 1 and fall > 0):
                break
            elif fall > 0:
                return evaluator.differentiate(sample)
            else:
                risen = length
            length = GROWTH * flat if risen == inf else sqrt(flat * risen)
    return None
