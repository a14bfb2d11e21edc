"""The search for a worthwhile decrease near a point that looks stationary.

A small gradient does not show that little is left to gain: the curvature may be smaller still, or negative.
So the Lagrangian gets a quadratic model on the tangent space of the active constraints. Wherever that
promises a worthwhile decrease, the functions are evaluated to see whether it is real. Steps are measured in
the sizes of the columns, so nothing here depends on the units.
"""

from collections.abc import Iterator
from contextlib import suppress
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from snopt_py.control.watch import Watch
from snopt_py.interior.kkt_matrix import TooMuchFill
from snopt_py.linalg.sparse.arrays import Mask, largest
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.confirmation.hessian_products import hessian_products
from snopt_py.nlp.confirmation.reduced_model import ReducedModel, irregular, reduced_model
from snopt_py.nlp.confirmation.tangent_space import TangentSpace
from snopt_py.nlp.functions.evaluator import Point, Sample
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.kkt_error import KktConditions

GAIN_SHARE = 0.5  # A gain is worthwhile if it exceeds this share of what the tolerance allows the objective.
NEAR, ON = 1e-3, 1e-7  # These are distances from a bound.
STRONG = 10.0  # A bound is sure to stay active if its slope is this many times the tolerance.
NO_STEP = 1e-11  # A minimizer that is this near has been reached.
AIM = 4.0  # A first trial aims at this multiple of a worthwhile gain.
FURTHEST = 1e12
UNMOVED = 1e-4  # A column that is this near to its first value is unexplored.
BLIND_STEP = 0.05  # It tries this step, since a saddle may show only in higher derivatives.
GROWTH, MOST_GROWTHS = 4.0, 30
MOST_RETREATS = 2  # A step to a point at which the functions are undefined is halved this often.
MOST_TURNS = 4  # A direction is turned away from the bounds in its path at most this often.
MOST_NEGATIVE = 3  # So many directions of negative curvature are tried.
LEVEL = 1e-9  # A smaller rate of change is rounding error.


class Line(NamedTuple):
    """The model changes by  slope t + curvature t^2 / 2  along a direction whose largest entry is 1."""

    direction: Vector
    slope: float
    curvature: float


class Finding(NamedTuple):
    better: Point | None = None
    is_saddle: bool = False  # It was negative curvature that led there, or a step that no slope suggested.
    worthwhile: float = 0.0
    curvature: float = 0.0
    is_complete: bool = False  # The model covers every free direction.
    has_promise: bool = False  # Its minimizer promised a worthwhile gain.
    is_conclusive: bool = False  # It is complete, no bound was in the way, and no slope promised anything.
    model: ReducedModel | None = None  # Its directions are not relative to the sizes.


def probe(
    conditions: KktConditions,
    hessians: Hessians,
    point: Point,
    multipliers: Vector,
    first_x: Vector,
    watch: Watch,
) -> Finding:
    """The conditions must have been measured last at this point."""
    try:
        return _Probe(conditions, hessians, point, multipliers, watch).search(first_x)
    except TooMuchFill:
        return Finding()


class _Probe:
    """Masks and other vectors of the conditions hold the columns and then the rows."""

    def __init__(
        self, conditions: KktConditions, hessians: Hessians, point: Point, multipliers: Vector, watch: Watch
    ) -> None:
        self.conditions, self.evaluator, self.hessians, self.watch = (
            conditions,
            hessians.evaluator,
            hessians,
            watch,
        )
        parts, n, tolerance = conditions.parts, len(point.x), conditions.tolerances.optimality
        self.point, self.n, self.size = point, n, np.array(parts.size)
        self.jacobian = point.jacobian._replace(value=point.jacobian.value * self.size[point.jacobian.column])
        self.below, self.above = point.values - conditions.lower, conditions.upper - point.values
        self.is_on_lower, self.is_on_upper = self.below <= ON * self.size, self.above <= ON * self.size

        # A bound is active if its slope is larger than its slack, each relative to its own scale.
        slope, slack, scale = (
            np.abs(parts.slope) * self.size,
            np.array(parts.slack),
            conditions.objective_scale,
        )
        is_fixed, terms = conditions.lower == conditions.upper, np.asarray(parts.terms)
        noise = conditions.noise + self.evaluator.precision * float(np.abs(multipliers) @ terms[n:])
        level = max(
            min(abs(point.objective), max(conditions.variation, parts.free_change)), conditions.least_scale
        )
        self.worthwhile = max(noise, GAIN_SHARE * tolerance * level)
        is_near = slack <= self.size * np.clip(slope / scale if scale else 0.0, ON, NEAR)
        is_near[:n] &= (np.abs(parts.slope) * slack <= 2 * self.worthwhile)[:n]
        self.is_active = is_fixed | (is_near & (slope > 0))
        self.is_strong = is_fixed | (is_near & (slope > STRONG * tolerance * scale))
        self.is_on_lower[:n] &= is_near[:n] | (np.asarray(parts.slope)[:n] <= 0)
        self.is_on_upper[:n] &= is_near[:n] | (np.asarray(parts.slope)[:n] >= 0)
        self.is_on_lower |= self.is_active & (self.below <= self.above)
        self.is_on_upper |= self.is_active & (self.above <= self.below)
        self.multipliers = multipliers * self.is_active[n:]
        self.gradient = point.reduced_gradient(self.multipliers) * self.size[:n]
        self.gradient_noise = SUM_ROUNDING * terms[:n] * self.size[:n]
        self.scale = max(scale, float(largest(self.multipliers * self.size[n:])))
        self.has_promise = self.is_in_doubt = False

    def search(self, first_x: Vector) -> Finding:
        self.is_unexplored = (
            np.abs(self.point.x - first_x) < UNMOVED * self.size[: self.n]
        ) & ~self.is_strong[: self.n]
        space = TangentSpace(self.jacobian, self.is_active, self.watch)
        model = self._model(space)
        # Huge multipliers could make the curvature of the rows as large as they liked.
        is_objectives = not self.multipliers[self.conditions.is_nonlinear].any()
        curvature = model.steepest if is_objectives and (model.curvatures > 0).any() else 0.0
        for line in self._downhill(model, space):
            if better := self._follow(line):
                return Finding(better, False, self.worthwhile, curvature)
        is_complete, has_promise = model.is_complete, self.has_promise
        is_conclusive = is_complete and not self.is_in_doubt
        unscaled = model._replace(directions=model.directions * self.size[: self.n])

        if (self.is_active != self.is_strong).any():
            model = self._model(space := TangentSpace(self.jacobian, self.is_strong, self.watch))
        for line in self._off_saddle(model, space):
            if better := self._follow(line):
                return Finding(better, True, self.worthwhile, curvature)
        return Finding(
            None, False, self.worthwhile, curvature, is_complete, has_promise, is_conclusive, unscaled
        )

    def _model(self, space: TangentSpace) -> ReducedModel:
        if space.basis is not None and not space.basis.size:
            return ReducedModel(space.basis.T, np.zeros(0), np.zeros(0), 0.0, True)
        products = hessian_products(self.hessians, self.point, self.multipliers, self.size[: self.n])
        return reduced_model(space, self.gradient, self.gradient_noise, products, self.is_unexplored)

    def _downhill(self, model: ReducedModel, space: TangentSpace) -> Iterator[Line]:
        """Yield Newton's direction where the curvature is positive, and then the slope where there is none."""
        is_curved, slopes = model.curvatures > 0, model.slopes
        newton = np.divide(-slopes, model.curvatures, out=np.zeros(len(slopes)), where=is_curved)
        if largest(newton @ model.directions) > NO_STEP:
            yield from self._line(newton @ model.directions, float(-newton @ slopes), self.is_active)
        yield from self._line(-(slopes * ~is_curved) @ model.directions, 0.0, self.is_active)
        # Beside a singularity a steep slope has a huge curvature, which soon dies away.
        if self.conditions.parts.stated_optimality > self.conditions.tolerances.optimality:
            steepest = self._line(space.project(-self.gradient), 0.0, self.is_active)
            yield from (line._replace(slope=0.0) for line in steepest)

    def _off_saddle(self, model: ReducedModel, space: TangentSpace) -> Iterator[Line]:
        """Yield directions of negative curvature, and then two in the columns that have never moved."""
        for k in np.flatnonzero(model.curvatures < 0)[:MOST_NEGATIVE]:
            for sign in (-1.0, 1.0) if model.slopes[k] > 0 else (1.0, -1.0):
                yield from self._line(sign * model.directions[k], model.curvatures[k], self.is_strong)
        vector, on_bounds = (
            np.abs(irregular(self.n)) * self.is_unexplored,
            (self.is_on_lower, self.is_on_upper),
        )
        for sign in (1.0, -1.0) if vector.any() else ():
            inwards = np.select([each[: self.n] for each in on_bounds], [1, -1], sign)
            if largest(direction := space.project(inwards * vector)) > NEAR:
                yield from (line._replace(slope=0.0) for line in self._line(direction, 0.0, self.is_strong))

    def _line(self, direction: Vector, curvature: float, is_held: Mask) -> Iterator[Line]:
        """Yield the direction, turned so that it leaves no bound in the wrong way, if anything is left of it."""
        length = float(largest(direction))
        if not 0 < length < inf:
            return
        direction, curvature = direction / length, curvature / length / length
        for _ in range(MOST_TURNS):
            rate = self._rates(direction)
            is_blocked = ~is_held & np.where(rate > 0, self.is_on_upper, self.is_on_lower) & (rate != 0)
            if not is_blocked.any():
                length = float(largest(direction))
                yield Line(direction / length, float(self.gradient @ direction) / length, curvature)
                return
            is_held, self.is_in_doubt = is_held | is_blocked, True
            direction = TangentSpace(self.jacobian, is_held, self.watch).project(direction)
            if largest(direction) < NEAR:
                return

    def _rates(self, direction: Vector) -> Vector:
        rate = np.append(direction * self.size[: self.n], self.jacobian.times(direction))
        return np.where(np.abs(rate) > LEVEL * self.size, rate, 0.0)

    def _follow(self, line: Line) -> Point | None:
        """Try the shortest step that should show a worthwhile gain. If it does, go on while the gain grows."""
        (direction, slope, curvature), rate = line, self._rates(line.direction)
        room = np.where(rate > 0, self.above, self.below)
        is_limit = (rate != 0) & ~(self.is_strong & (room <= NEAR * self.size))
        longest = float((room[is_limit] / np.abs(rate[is_limit])).min(initial=FURTHEST))
        best = min(-slope / curvature, longest) if curvature > 0 else longest
        if slope or curvature:
            if best <= 0 or -best * (slope + 0.5 * best * curvature) <= 2 * self.worthwhile:
                return None
            self.has_promise, aim = self.has_promise or curvature > 0, AIM * self.worthwhile
            self.is_in_doubt = True
            root = sqrt(max(slope * slope - 2 * curvature * aim, 0.0))
            length = (slope + root) / -curvature if curvature < 0 else 2 * aim / (root - slope)
            length = min(max(length, LEVEL if curvature > 0 or aim else 1e-5), best)
        else:
            length = min(BLIND_STEP, longest)

        gain, found = self.worthwhile, None
        for growths in range(MOST_GROWTHS):
            sample, new_gain = self._try(direction, length)
            if sample is None and found is None and growths < MOST_RETREATS:
                length = longest = best = 0.5 * length
                continue
            if new_gain > gain:
                gain, found = new_gain, sample
            elif growths or not length < best or curvature <= 0:
                break
            if length >= longest or (length >= 1 and curvature < 0 and gain > self.scale):
                break
            growth = 2.0 if curvature > 0 else GROWTH if length > NEAR else GROWTH**3
            length = best if length < best and curvature > 0 else min(growth * length, longest)
        with suppress(Undefined):
            return self.evaluator.differentiate(found) if found else None
        return None

    def _try(self, direction: Vector, length: float) -> tuple[Sample | None, float]:
        """Return the fall in the Lagrangian, less what it may cost to go back to the constraints."""
        point, n, problem = self.point, self.n, self.evaluator.problem
        x = np.clip(point.x + length * direction * self.size[:n], problem.lower, problem.upper)
        try:
            sample = self.evaluator.trial(x)
        except Undefined:
            return None, -inf
        change, violations = sample.activity - point.activity, self.conditions.violations
        drift = np.where(
            self.is_strong[n:], np.abs(change), violations(sample.activity) - violations(point.activity)
        )
        drift -= SUM_ROUNDING * self.size[n:] * (1 + length)
        departure = float((drift[drift > 0] / self.size[n:][drift > 0]).max(initial=0.0))
        fall = point.objective - sample.objective + float(self.multipliers @ change)
        return sample, fall - (self.scale * departure**1.5 if departure < 1 else inf)
