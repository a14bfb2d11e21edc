"""Following the central path: Newton steps on a sequence of barrier problems.

This is Algorithm A of Wachter and Biegler (2006), up to the point where it needs feasibility restoration.
"""

from typing import NamedTuple

from snopt_py.interior.kkt_matrix import KktMatrix
from snopt_py.linalg.elementwise import combination, largest_size, products, total_size
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.barrier.barrier_parameter import BarrierParameter
from snopt_py.nlp.barrier.curvature import Curvature
from snopt_py.nlp.barrier.filter_search import ROUNDING, FilterSearch, Found
from snopt_py.nlp.barrier.newton import NewtonSystem
from snopt_py.nlp.barrier.primal_dual import Step
from snopt_py.nlp.barrier.standard_form import StandardForm, Trial
from snopt_py.nlp.functions.point import Point

# Multipliers that are larger than this on average excuse a larger error.
LARGE_MULTIPLIERS = 100.0


class Iterate(NamedTuple):
    trial: Trial
    point: Point
    multipliers: Vector
    dual: Vector


class CentralPath:
    """`latest` is the step that led to the iterate."""

    def __init__(
        self, form: StandardForm, curvature: Curvature, kkt: KktMatrix, first: Iterate, mu: float
    ) -> None:
        self.form, self.curvature = form, curvature
        self.newton, self.search = NewtonSystem(form, kkt), FilterSearch(form, first.trial, mu)
        self.latest: Found | None = None
        self.move_to(first)
        self.mu = BarrierParameter(
            mu, self.mean_product, may_be_free=len(first.dual) > 0 and form.proximity is None
        )

    def advance(self, least_mu: float) -> Found | None:
        """Make one iteration. Return its step, or None if it finds no better point."""
        (trial, point, _, _), mu = self.iterate, self.mu
        mu.least = least_mu
        mu.update(trial, self.mean_product, self.error)
        step = self._newton_step()
        if mu.value != self.search.mu:
            self.search.begin(mu.value)

        if step and step.relative_size <= ROUNDING:
            return self._take_negligible(step)
        return self._take(self.search.search(trial, point, step, self._corrected)) if step else None

    def affine_step(self) -> Step | None:
        """Return the Newton step towards mu = 0. No iteration can follow it."""
        self.mu.is_free = False
        return self._newton_step() and self.newton.solve(self.iterate.trial.residual, 0.0)[0]

    def move_to(self, iterate: Iterate) -> None:
        trial, point, multipliers, dual = self.iterate = iterate
        vectors = self.form.vectors
        vectors.take(trial.value, trial.slack, dual, *self.form.gradients(trial.value, point, multipliers))
        mean = (total_size(multipliers) + vectors.dual_sum) / max(len(multipliers) + len(dual), 1)
        self.primal_error = largest_size(trial.residual)
        self.dual_error = vectors.dual_error / max(mean / LARGE_MULTIPLIERS, 1.0)
        self.mean_product = vectors.gap / max(len(dual), 1)

    def error(self, mu: float) -> float:
        """Return the error in the barrier problem with this parameter (their equation 5)."""
        vectors = self.form.vectors
        mean = vectors.dual_sum / max(len(self.iterate.dual), 1)
        deviation = max(vectors.largest_product - mu, mu - vectors.least_product)
        return max(self.primal_error, self.dual_error, deviation / max(mean / LARGE_MULTIPLIERS, 1.0))

    def _newton_step(self) -> Step | None:
        trial, point, multipliers, _ = self.iterate
        hessian = self.curvature.at(point, products(self.form.row_scale, multipliers), self.form.weight)
        return self.newton.step(hessian, point.jacobian, trial.residual, self.mu)

    def _corrected(self, residual: Vector) -> Step:
        return self.newton.solve(residual, self.mu.value)[0]

    def _take(self, found: Found | None) -> Found | None:
        if found is None:
            return None
        (trial, step, length), (_, _, multipliers, dual) = found, self.iterate
        try:
            point = self.form.evaluator.differentiate(trial.sample)
        except Undefined:
            return None
        dual = self.form.vectors.move_duals(dual, step, trial.slack, self.mu.value)
        self.move_to(Iterate(trial, point, combination(1.0, multipliers, length, step.multipliers), dual))
        self.latest = found
        return found

    def _take_negligible(self, step: Step) -> Found | None:
        """Rounding hides the effect of such a step. After two, the barrier problem counts as solved."""
        is_second = self.latest is not None and self.latest.step.relative_size <= ROUNDING
        if is_second and self.mu.is_least:
            return None
        trial, point, _, _ = self.iterate
        found = self._take(self.search.try_step(trial, point, step, step.primal_limit))
        if is_second:
            self.mu.lower()
        return found
