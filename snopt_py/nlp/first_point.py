"""Other points to start from, if the functions are undefined at the first.

Most such functions are logarithms, roots and quotients, at a bound or at zero. So each point is strictly
within the bounds and the linear inequalities, where that is possible. The first is near the user's point.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from snopt_py.control.watch import Watch
from snopt_py.interior.kkt_matrix import TooMuchFill
from snopt_py.model.problem import Problem, Vector
from snopt_py.nlp.barrier.first_point import interior_projection
from snopt_py.nlp.confirmation.reduced_model import irregular
from snopt_py.nlp.plan import NlpPlan

# The user's point moves by these multiples of 1 + |x|: with mixed signs if the flag is set.
SHIFTS = [(size, False) for size in (0.0, 0.1, 1.0, -1.0)] + [(1.0, True), (-1.0, True)]
SHIFTS += [(size, False) for size in (1e2, 1e5, 1e10)]


def other_first_points(
    problem: Problem, x0: Vector, failed: Vector, plan: NlpPlan, watch: Watch
) -> Iterator[Vector]:
    """No point comes twice, and the one that has failed does not come again."""
    pattern, tried, unit = irregular(len(x0)) * (1 + np.abs(x0)), [failed], np.ones(sum(problem.matrix.shape))
    for size, is_mixed in SHIFTS:
        target = x0 + size * (pattern if is_mixed else np.abs(pattern))
        with suppress(TooMuchFill):
            x = interior_projection(problem, target, unit, plan, watch)
            if x is not None and not any(np.allclose(x, other, rtol=1e-9, atol=0) for other in tried):
                tried.append(x)
                yield x
