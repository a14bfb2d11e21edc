"""Gains that a poor start hides from the probe's usual lines.

A start far away makes every later gain look negligible, or sends the first step onto a plateau. Each search
here returns a better point, or None.
"""

import numpy as np

from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.problem import Vector
from snopt_py.nlp.confirmation.probe_line import Lines, bisect, follow
from snopt_py.nlp.confirmation.reduced_model import ReducedModel
from snopt_py.nlp.functions.evaluator import Point

FAR = 1e-2  # A step of this share of a size matters, however little it changes the objective.
# On a wall, Newton's step gains a share of the objective between these. It is 1/2 for an exponential.
WALL = 0.1, 0.9


def below_zero(lines: Lines, model: ReducedModel) -> Point | None:
    """A steep wall looks like an objective that tends to zero, until Newton's step is made longer."""
    around, (step, curvature) = lines.around, model.newton_step()
    is_wall = around.may_cross_zero and WALL[0] < 0.5 * curvature / around.point.objective < WALL[1]
    if not (is_wall and (line := lines.blind(step, around.is_active))):
        return None
    length = float(largest(step))
    modelled = line._replace(slope=-curvature / length, curvature=curvature / length**2)
    end = follow(around, modelled, worthwhile=WALL[0] * curvature)
    return end if end and end.objective < 0 else None


def off_plateau(lines: Lines, model: ReducedModel, first_x: Vector) -> Point | None:
    """Go back towards the start, in the directions that have lost all effect on the objective."""
    around, norms = lines.around, np.abs(model.directions).max(axis=1, initial=0.0)
    is_usable = len(norms) and ((norms > 0) & (norms < np.inf)).all()
    if not is_usable or around.multipliers[around.conditions.is_nonlinear].any():
        return None
    size = around.size[: around.n]
    whole_way = np.divide(first_x - around.point.x, size, np.zeros(around.n), where=size > 0)
    lengths = np.linalg.lstsq(model.directions.T / norms, whole_way)[0] / norms
    change = np.abs(lengths * model.slopes) + 0.5 * lengths**2 * np.abs(model.curvatures)
    way = (lengths * (change <= around.discernible)) @ model.directions
    if not (largest(way) > FAR and (line := lines.blind(way, around.is_active))):
        return None
    return bisect(around, line._replace(longest=min(line.longest, float(largest(way)))))


def far_minimizer(lines: Lines, model: ReducedModel) -> Point | None:
    """A gain that is negligible beside the fall since the start still counts if the way there is long."""
    around = lines.around
    if not (model.is_complete and around.discernible < around.negligible):
        return None
    flat_slope = -(model.slopes * (model.curvatures <= 0)) @ model.directions
    for direction, curvature in model.newton_step(), (flat_slope, 0.0):
        line = lines.modelled(direction, curvature, around.is_active)
        if line and line.best > FAR and line.promise > 2 * around.discernible:
            end = follow(around, line, around.discernible)
            if end and (np.abs(end.x - around.point.x) > FAR * around.size[: around.n]).any():
                return end
    return None
