"""Leaving a stationary point of a nonconvex QP along a direction of negative curvature.

The objective is level along such a direction and curves downwards, so the best step is to the nearest
constraint. If there is none, the QP is unbounded.
"""

from typing import NamedTuple

import numpy as np

from snopt_py.activeset.core.rays import unscaled_ray
from snopt_py.activeset.core.variables import Variables
from snopt_py.activeset.dense.critical_cone import PARALLEL, CriticalCone, Undecided
from snopt_py.model.solution import Ray
from snopt_py.model.start import BASIC
from snopt_py.qp.program import Program
from snopt_py.qp.status import QpStatus
from snopt_py.qp.working_set import WorkingSet


class CurvatureStep(NamedTuple):
    end: WorkingSet
    length: float


def second_order_step(
    program: Program, variables: Variables, cone: CriticalCone
) -> CurvatureStep | Ray | QpStatus:
    """Return a step or a ray along which the objective falls, or else the verdict on the point."""
    try:
        direction = cone.descent()
    except Undecided:
        return QpStatus.DEAD_POINT
    if direction is None:
        return QpStatus.OPTIMAL

    value, n = np.array(variables.value), len(direction)
    rate = np.concatenate([direction, program.matrix @ direction])
    norms = np.concatenate([np.ones(n), np.sqrt(program.matrix.power(2).sum(axis=1))])
    is_moving = (np.abs(rate) > 2 * PARALLEL * norms) & ~cone.held
    distance = np.where(rate > 0, program.upper, program.lower) - value
    length = (distance[is_moving] / rate[is_moving]).min()
    if length == np.inf:
        return unscaled_ray(program, rate, -1)

    slope = np.asarray(variables.gradient)[:n] @ direction
    if length <= 0 or slope + 0.5 * length * direction @ program.hessian_times(direction) >= 0:
        return QpStatus.DEAD_POINT
    state = np.where(is_moving, BASIC, variables.state).astype(np.intc)
    return CurvatureStep(WorkingSet(state, value + length * rate), length)
