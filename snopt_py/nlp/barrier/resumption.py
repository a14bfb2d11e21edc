"""An iterate of the barrier method, kept so that another run can go on from it."""

import numpy as np

from snopt_py.interior.kkt_matrix import KktMatrix
from snopt_py.model.problem import Vector
from snopt_py.model.start import BarrierMemory, Start
from snopt_py.nlp.barrier.central_path import CentralPath, Iterate
from snopt_py.nlp.barrier.curvature import Curvature
from snopt_py.nlp.barrier.standard_form import StandardForm, inside
from snopt_py.nlp.functions.point import Point

# Rounding may have put a variable on its bound. This push takes the place of the usual one.
SLIGHT_PUSH = 1e-12


def remembered(path: CentralPath) -> BarrierMemory:
    """The path must be the problem's own, since restoration has other variables."""
    form, (trial, _, _, dual), units = path.form, path.iterate, path.form.evaluator.units
    return BarrierMemory(
        row_scale=form.row_scale / units.row,
        weight=form.weight / units.objective,
        slacks=trial.value[len(form.unit) :].copy(),
        duals=dual / _sizes(form),
        mu=path.mu.value,
        shift=path.newton.last_shift,
    )


def resumed(
    form: StandardForm, curvature: Curvature, kkt: KktMatrix, point: Point, start: Start
) -> CentralPath | None:
    """The form must have the start's scales. Return None if the start's problem had other bounds."""
    memory, evaluator, n = start.barrier_memory, form.evaluator, len(form.unit)
    if memory is None or start.multipliers is None:
        return None
    if (len(memory.slacks), len(memory.duals)) != (form.slacks, len(form.vectors.variable)):
        return None
    slacks = inside(memory.slacks, form.lower[n:], form.upper[n:], SLIGHT_PUSH)
    trial = form.first_trial(np.append(point.x / form.unit, slacks), point)
    sign, is_kept = -1.0 if evaluator.problem.maximize else 1.0, form.row_scale > 0
    weighted = sign * form.weight * start.multipliers / evaluator.units.multiplier
    multipliers = np.divide(weighted, form.row_scale, np.zeros(len(is_kept)), where=is_kept)
    iterate = Iterate(trial, point, multipliers, memory.duals * _sizes(form))
    path = CentralPath(form, curvature, kkt, iterate, memory.mu)
    path.newton.last_shift = memory.shift
    return path


def _sizes(form: StandardForm) -> Vector:
    """Return, for each bound, what one unit of its column is to the user. A slack keeps its scale."""
    return np.append(form.unit * form.evaluator.units.column, np.ones(form.slacks))[form.vectors.variable]
