"""The search for smaller violations far from a point at which they are level.

In poor units a row can look constant, to the last digit, over any step that a method would take.
"""

from contextlib import suppress

import numpy as np

from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.errors import Undefined
from snopt_py.nlp.confirmation.reduced_model import irregular
from snopt_py.nlp.confirmation.restarts import DISTINCT
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.proximal_point import nearest_point

CLEAR = 1e-3  # The violations must change by this share.
RESOLVED = 1e-8  # They must also stay above this share of their rows' terms, or they could pass for none.
LENGTHS = 100.0 ** np.arange(13)  # They are multiples of the columns' sizes.


def across_plateau(conditions: KktConditions, point: Point, watch: Watch) -> Point | None:
    """Go downhill in ever longer steps, until the violations change. Return the point if they have fallen.

    If the first step changes them, there is no plateau.
    """
    evaluator, problem, n = conditions.evaluator, conditions.evaluator.problem, len(point.x)
    size, level = np.asarray(conditions.parts.size)[:n], conditions.total_violation(point)
    signs = np.sign(problem.row_lower - point.activity) * (conditions.violations(point.activity) > 0)
    downhill = point.jacobian.transposed_times(signs * conditions.is_nonlinear) * size
    downhill = downhill / largest(downhill) if downhill.any() else np.abs(irregular(n))
    x = point.x
    with suppress(Undefined):
        for length in LENGTHS:
            x, before = nearest_point(problem, point.x, length * downhill * size, watch), x
            if np.allclose(x, before, rtol=DISTINCT, atol=0) or not conditions.keeps_linear_rows(x):
                break
            if RESOLVED * largest(point.jacobian.absolute().times(np.abs(x)) * signs) > level:
                break
            sample = evaluator.trial(x)
            if abs(fall := level - conditions.total_violation(sample)) > CLEAR * level:
                return evaluator.differentiate(sample) if fall > 0 and length > 1 else None
    return None
