"""Evaluating the functions along a line, to see whether a gain that a model promises is real."""

from contextlib import suppress

from cython.cimports.libc.math import INFINITY, fabs, sqrt
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    clipped,
    inner,
    max_norm,
)

from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.model.errors import Undefined
from snopt_py.nlp.confirmation.neighbourhood import Neighbourhood
from snopt_py.nlp.confirmation.tangent_space import TangentSpace
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.tolerances import LEVEL, NEAR

AIM = 4.0  # A first trial aims at this multiple of a worthwhile gain.
ANY_GAIN_STEP = 1e-5  # It has this length if any gain at all is worthwhile.
BLIND_STEP = 0.05  # It has this one if the model says nothing of the line.
FURTHEST = 1e12
SURPRISE = 2.0  # The model does not explain a fall that is more than this multiple of its own.
MOST_TURNS = 4
GROWTH, MOST_TRIALS, BISECTIONS = 4.0, 30, 5
# A step to undefined functions, or far from the constraints, is cut this often. A blind one is cut by much.
MOST_RETREATS, BLIND_RETREAT = 3, 1e-2


class Line:
    """The model changes by  slope t + curvature t^2 / 2  along a direction whose largest entry is 1."""

    def __init__(self, direction: Reals, longest: float, slope: float = 0.0, curvature: float = 0.0) -> None:
        self.direction, self.longest, self.slope, self.curvature = direction, longest, slope, curvature

    def best(self) -> float:
        return min(-self.slope / self.curvature if self.curvature > 0 else FURTHEST, self.longest)

    def promise(self) -> float:
        return self.fall(self.best()) if self.best() > 0 else 0.0

    def fall(self, length: float) -> float:
        return -length * (self.slope + 0.5 * length * self.curvature)


class Lines:
    """It makes lines from a point. A direction is turned, so that it crosses no bound at once."""

    def __init__(self, around: Neighbourhood, watch: Watch) -> None:
        self.around, self.watch, self.has_turned = around, watch, False

    def blind(self, direction: Reals, is_held: Mask) -> Line | None:
        """Return None if nothing is left of the direction."""
        for turns in range(MOST_TURNS):
            if not (NEAR if turns else 0.0) < (length := max_norm(direction)) < INFINITY:
                break
            scaled, is_held = work_reals(len(direction)), as_array(is_held).copy()
            for j in range(len(scaled)):
                scaled[j] = direction[j] / length
            if not self.around.hold_blocked(scaled, is_held):
                return Line(as_array(scaled), self.around.longest_step(scaled))
            self.has_turned = True
            direction = TangentSpace(self.around.jacobian, as_array(is_held), self.watch).project(
                as_array(scaled)
            )
        return None

    def modelled(self, direction: Reals, curvature: float, is_held: Mask) -> Line | None:
        """The curvature is that along the whole of the given direction."""
        if (line := self.blind(direction, is_held)) is not None:
            length = max_norm(direction)
            line.slope, line.curvature = (
                inner(self.around.gradient, line.direction),
                curvature / length / length,
            )
        return line


def follow(around: Neighbourhood, line: Line, worthwhile: float) -> Point | None:
    """Try the shortest step that should show a worthwhile gain. If it does, go on while the gain grows."""
    length, longest, best = _first_length(line, worthwhile), min(line.longest, FURTHEST), line.best()
    gain, found = worthwhile, None
    for trials in range(MOST_TRIALS):
        sample, new_gain = _try(around, line, length)
        if new_gain == -INFINITY and found is None and trials < MOST_RETREATS:
            length = longest = best = length * (0.5 if line.slope or line.curvature else BLIND_RETREAT)
            continue
        is_short = line.curvature > 0 and length < best
        if new_gain > gain:
            gain, found = new_gain, sample
        elif trials or not is_short:
            break
        # Negative curvature need only be followed until the method can see the slope.
        if length >= longest or (line.curvature < 0 and length >= 1 and gain > around.scale):
            break
        growth = 2.0 if line.curvature > 0 else GROWTH if length > NEAR else GROWTH**3
        length = best if is_short else min(growth * length, longest)
    with suppress(Undefined):
        return around.conditions.evaluator.differentiate(found) if found else None
    return None


def bisect(around: Neighbourhood, line: Line) -> Point | None:
    """Look for a valley at the edge of a level stretch. The line's end is taken to be beyond that edge."""
    level, risen = 0.0, line.longest
    for _ in range(BISECTIONS):
        length = 0.5 * (level + risen)
        sample, gain = _try(around, line, length)
        if sample and gain > around.worthwhile:
            with suppress(Undefined):
                return around.conditions.evaluator.differentiate(sample)
        level, risen = (length, risen) if abs(gain) <= around.worthwhile else (level, length)
    return None


def _first_length(line: Line, worthwhile: float) -> float:
    slope, curvature, aim = line.slope, line.curvature, AIM * worthwhile
    if not (slope or curvature):
        return min(BLIND_STEP, line.longest)
    root = sqrt(max(slope * slope - 2 * curvature * aim, 0.0))
    length = (slope + root) / -curvature if curvature < 0 else 2 * aim / (root - slope)
    return min(max(length, LEVEL if curvature > 0 or aim else ANY_GAIN_STEP), line.best())


def _try(around: Neighbourhood, line: Line, length: float) -> tuple[Sample | None, float]:
    """Return the fall in the Lagrangian, less what it may cost to go back to the constraints.

    A departure d from them grows with the square of the step, and what the Lagrangian misses with its cube.
    Each row misses its own share, so among many rows the sum may be far more than the worst.
    A row that is clear of its bounds may keep x from a pole, so a surprising fall beyond it does not count.
    """
    point, n, conditions, x = around.point, around.n, around.conditions, work_reals(around.n)
    for j in range(n):
        x[j] = clipped(
            point.x[j] + length * line.direction[j] * around.size[j], conditions.lower[j], conditions.upper[j]
        )
    try:
        sample = conditions.evaluator.trial(x)
    except Undefined:
        return None, -INFINITY
    by_rows = 0.0
    departure, fall, is_beyond = 0.0, point.objective - sample.objective, False
    rounding = SUM_ROUNDING * (1 + length * max_norm(line.direction))
    for i in range(around.m):
        change, size = sample.activity[i] - point.activity[i], around.size[n + i]
        violation = conditions.violation(sample.activity, i) - conditions.violation(point.activity, i)
        drift = (fabs(change) if around.is_strong[n + i] else violation) - rounding * size
        departure, fall = (
            max(departure, drift / size if drift > 0 else 0.0),
            fall + around.multipliers[i] * change,
        )
        by_rows += fabs(around.multipliers[i]) * drift * sqrt(drift / size) if min(drift, size) > 0 else 0.0
        is_beyond |= violation > 0 and not (around.is_on_lower[n + i] or around.is_on_upper[n + i])
    if fall > max(SURPRISE * line.fall(length), 0.0) and is_beyond:
        return None, -INFINITY
    return sample, fall - (
        max(around.scale * departure * sqrt(departure), by_rows) if departure < 1 else INFINITY
    )
