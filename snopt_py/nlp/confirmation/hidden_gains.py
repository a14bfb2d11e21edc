"""Gains that a poor start hides from the probe's usual lines.

A start far away makes every later gain look negligible, or sends the first step onto a plateau. Each search
here returns a better point, or None.
"""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import add_multiple, inner, max_norm

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.nlp.confirmation.probe_line import Lines, bisect, follow
from snopt_py.nlp.confirmation.reduced_model import ReducedModel
from snopt_py.nlp.functions.point import Point

FAR = 1e-2  # A step of this share of a size matters, however little it changes the objective.
# On a wall, Newton's step gains a share of the objective between these. It is 1/2 for an exponential.
LEAST_WALL, MOST_WALL = 0.1, 0.9


def below_zero(lines: Lines, model: ReducedModel) -> Point | None:
    """A steep wall looks like an objective that tends to zero, until Newton's step is made longer."""
    around, curvature = lines.around, model.newton_curvature
    is_wall = around.may_cross_zero and LEAST_WALL < 0.5 * curvature / around.point.objective < MOST_WALL
    if not is_wall or (line := lines.blind(model.newton_step, around.is_active)) is None:
        return None
    length = max_norm(model.newton_step)
    line.slope, line.curvature = -curvature / length, curvature / (length * length)
    end = follow(around, line, LEAST_WALL * curvature)
    return end if end and end.objective < 0 else None


def off_plateau(lines: Lines, model: ReducedModel, first_x: Reals) -> Point | None:
    """Go back towards the start, in the directions that have lost all effect on the objective."""
    around = lines.around
    if not model.count or around.has_curved_rows():
        return None
    whole_way, way = work_reals(around.n), work_reals(around.n)
    for j in range(around.n):
        whole_way[j] = (first_x[j] - around.point.x[j]) / around.size[j] if around.size[j] > 0 else 0.0
    for a in range(model.count):
        length = inner(model.duals[a], whole_way)
        if (
            fabs(length * model.slopes[a]) + 0.5 * length * length * fabs(model.curvatures[a])
            <= around.discernible
        ):
            add_multiple(way, length, model.directions[a])
    if not max_norm(way) > FAR or (line := lines.blind(way, around.is_active)) is None:
        return None
    line.longest = min(line.longest, max_norm(way))
    return bisect(around, line)


def far_minimizer(lines: Lines, model: ReducedModel) -> Point | None:
    """A gain that is negligible beside the fall since the start still counts if the way there is long."""
    if not (model.is_complete and lines.around.discernible < lines.around.negligible):
        return None
    return _far_along(lines, model.newton_step, model.newton_curvature) or _far_along(
        lines, model.flat_slope, 0.0
    )


def _far_along(lines: Lines, direction: Reals, curvature: float) -> Point | None:
    around = lines.around
    line = lines.modelled(direction, curvature, around.is_active)
    if line is None or not (line.best() > FAR and line.promise() > 2 * around.discernible):
        return None
    if (end := follow(around, line, around.discernible)) is not None:
        for j in range(around.n):
            if fabs(end.x[j] - around.point.x[j]) > FAR * around.size[j]:
                return end
    return None
