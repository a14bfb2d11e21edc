"""A nonlinear problem as the barrier method sees it: scaled, and with a slack in each inequality row.

    minimize  weight f(x) + cost'e + sum(weights (x - centre)^2) / 2      subject to  c(x) + A e = b.

The objective and the rows are scaled down until no first derivative exceeds STEEPEST at the start (Wachter
and Biegler 2006, section 3.8). Fixed columns and free rows have the scale zero, which leaves them out.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.elementwise import products, total_size
from snopt_py.linalg.sparse.arrays import Integers, Mask, largest
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Problem, Vector, function_rows
from snopt_py.model.start import BarrierMemory
from snopt_py.nlp.barrier.primal_dual import PrimalDual
from snopt_py.nlp.barrier.scaled_functions import ScaledFunctions
from snopt_py.nlp.barrier.settings import RELAXATION
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.functions.second_derivatives import are_taped
from snopt_py.nlp.kkt_error import KktConditions

STEEPEST, LEAST_SCALE = 100.0, 1e-8
# The first point is this far inside a bound, relative to the bound's size and to the width of the range.
PUSH = 1e-2


class Trial(NamedTuple):
    """A primal point. `violation` is the 1-norm of the residual c(x) + A e - b."""

    value: Vector
    slack: Vector
    barrier_term: float
    sample: Sample
    objective: float
    residual: Vector
    violation: float

    def barrier_function(self, mu: float) -> float:
        return self.objective + mu * self.barrier_term


class Proximity(NamedTuple):
    """The term that keeps feasibility restoration near the point where it began."""

    weights: Vector
    centre: Vector


@dataclass(frozen=True)
class StandardForm:
    """The variables are x / unit, and then the extra ones. `scale` is for the columns and then the rows."""

    evaluator: Evaluator
    conditions: KktConditions
    is_guarded: Mask
    unit: Vector
    scale: Vector
    weight: float
    target: Vector  # This is b.
    lower: Vector
    upper: Vector
    row: Integers
    coefficient: Vector
    cost: Vector
    slacks: int  # The first so many extra variables are those of the inequality rows.
    proximity: Proximity | None = None

    @cached_property
    def vectors(self) -> PrimalDual:
        return PrimalDual(self.lower, self.upper, self.row, self.coefficient, len(self.target))

    @cached_property
    def functions(self) -> ScaledFunctions:
        return ScaledFunctions(
            self.conditions, self.scale, self.weight, self.target, self.row, self.coefficient, self.cost
        )

    @cached_property
    def has_guarded_rows(self) -> bool:
        return bool(self.is_guarded.any())

    @property
    def row_scale(self) -> Vector:
        return self.scale[len(self.unit) :]

    @property
    def is_elastic(self) -> Mask:
        """The rows that restoration may leave."""
        return (self.row_scale > 0) & ~self.is_guarded

    def equalities(self, point: Point) -> Triplets:
        """Return the scaled Jacobian, with zeros in the rows that have an extra variable."""
        row_scale, (row, column, value, shape) = self.row_scale.copy(), point.jacobian
        row_scale[self.row] = 0.0
        return Triplets(row, column, value * row_scale[row] * self.scale[column], shape)

    def may_evaluate_at(self, x: Vector) -> bool:
        """Return whether the user's x satisfies the guarded rows."""
        if not self.has_guarded_rows:
            return True
        violations = self.conditions.violations(self.evaluator.linear.times(x))
        return not (violations > self.conditions.row_tolerances)[self.is_guarded].any()

    def first_trial(self, value: Vector, sample: Sample) -> Trial:
        """The variables must be strictly within their bounds."""
        vectors = self.vectors
        return self.trial_at(
            value, np.asarray(vectors.sign) * (value[vectors.variable] - vectors.bound), sample
        )

    def trial_at(self, value: Vector, slack: Vector, sample: Sample) -> Trial:
        """The sample must be at the x of these variables."""
        residual = self.vectors.residual(value, self.functions.rows(sample), 0)
        return self._trial(value, *self.vectors.slacks(value, slack, value, 0.0), sample, residual)

    def trial_along(self, origin: Trial, step: Vector, length: float) -> Trial:
        """Raise Undefined if the functions are, or may be."""
        value = self.vectors.move(origin.value, step, length)
        x = products(self.unit, value)
        if not self.may_evaluate_at(x):
            raise Undefined("a linear row is violated")
        sample = self.evaluator.sample(x)
        residual = self.vectors.residual(value, self.functions.rows(sample), self.slacks)
        return self._trial(value, *self.vectors.slacks(value, origin.slack, step, length), sample, residual)

    def _trial(
        self, value: Vector, slack: Vector, barrier_term: float, sample: Sample, residual: Vector
    ) -> Trial:
        self.functions.remove_dead_zone(residual)
        objective = self.functions.objective(value, sample)
        if near := self.proximity:
            objective += 0.5 * float(near.weights @ (value[: len(self.unit)] - near.centre) ** 2)
        return Trial(value, slack, barrier_term, sample, objective, residual, total_size(residual))

    def gradients(self, value: Vector, point: Point, multipliers: Vector) -> tuple[Vector, Vector]:
        """Return g and g - J'y."""
        near = self.proximity
        pull = near.weights * (value[: len(self.unit)] - near.centre) if near else None
        return self.functions.gradients(point, multipliers, pull)

    def elastic(self, cost: float, proximity: Proximity) -> "StandardForm":
        """Return the problem of least violation near the centre. Each row gets an excess and a shortfall."""
        rows = np.flatnonzero(self.is_elastic).astype(np.intc)
        count = 2 * len(rows)
        return replace(
            self,
            weight=0.0,
            lower=np.append(self.lower, np.zeros(count)),
            upper=np.append(self.upper, np.full(count, np.inf)),
            row=np.concatenate([self.row, rows, rows]),
            coefficient=np.append(self.coefficient, np.repeat([-1.0, 1.0], len(rows))),
            cost=np.append(self.cost, np.full(count, cost)),
            proximity=proximity,
        )


def inside(value: Vector, lower: Vector, upper: Vector, push: float = PUSH) -> Vector:
    """Return the nearest point that is well within the bounds (their section 3.6)."""
    margins = [push * np.minimum(np.maximum(np.abs(bound), 1.0), upper - lower) for bound in (lower, upper)]
    return np.fmin(np.fmax(value, lower + margins[0]), upper - margins[1])


def guarded_rows(problem: Problem) -> Mask:
    """Return the rows that must hold wherever the functions are evaluated.

    Linear rows may keep a user's code from points at which it would fail. A tape needs no such care.
    """
    is_guarded = (np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)) & (not are_taped(problem))
    is_guarded[function_rows(problem)] = False
    return is_guarded


def standard_form(
    evaluator: Evaluator, first: Point, unit: Vector, conditions: KktConditions, memory: BarrierMemory | None
) -> tuple[StandardForm, Trial]:
    """`unit` has a power of two for each column and row. The scales of an earlier run's memory are kept."""
    problem, n = evaluator.problem, len(first.x)
    conditions.measure(first, np.zeros(len(first.activity)), 0.0)
    tolerances = conditions.row_tolerances * np.minimum(1.0, 10 * np.asarray(conditions.rows.divisor))
    column_scale = unit[:n] * (problem.lower < problem.upper)
    jacobian = first.jacobian._replace(
        value=np.abs(first.jacobian.value) * column_scale[first.jacobian.column]
    )
    row_scale = _gentler(jacobian.row_maxima() / unit[n:]) / unit[n:]
    weight = float(_gentler(largest(column_scale * first.gradient)))
    if memory:
        row_scale = np.where(memory.row_scale > 0, memory.row_scale * evaluator.units.row, row_scale)
        weight = memory.weight * evaluator.units.objective
    is_free = np.isinf(problem.row_lower) & np.isinf(problem.row_upper)
    is_equality = problem.row_lower == problem.row_upper
    row = np.flatnonzero(~is_free & ~is_equality).astype(np.intc)
    slack_lower = (row_scale * (problem.row_lower - RELAXATION * tolerances))[row]
    slack_upper = (row_scale * (problem.row_upper + RELAXATION * tolerances))[row]
    form = StandardForm(
        evaluator=evaluator,
        conditions=conditions,
        is_guarded=guarded_rows(problem),
        unit=unit[:n],
        scale=np.append(column_scale, row_scale * ~is_free),
        weight=weight,
        target=np.where(is_equality, row_scale * problem.row_lower, 0.0),
        lower=np.append(problem.lower / unit[:n], slack_lower),
        upper=np.append(problem.upper / unit[:n], slack_upper),
        row=row,
        coefficient=np.full(len(row), -1.0),
        cost=np.zeros(len(row)),
        slacks=len(row),
    )
    slacks = (row_scale * first.activity)[row]
    stays = form.is_guarded[row] & (slack_lower < slacks) & (slacks < slack_upper)
    slacks = np.where(stays, slacks, inside(slacks, slack_lower, slack_upper))
    return form, form.first_trial(np.append(first.x / unit[:n], slacks), first)


def _gentler(slope: Vector | np.float64) -> Vector:
    return np.asarray(np.clip(STEEPEST / slope, LEAST_SCALE, 1.0))
