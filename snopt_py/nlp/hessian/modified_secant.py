"""The pair (s, y) for a BFGS update: a step, and the change in the Lagrangian's gradient along it.

The update stays positive definite only if s'y > 0. Where the true pair has too little curvature, these
modifications are tried. The first two are from Gill, Murray and Saunders (2005, section 2.10).

1. Leave out the part of the step that went to satisfy the constraints.
2. Add the gradient of a penalty on the departure of the constraints from linearity.
3. Mix y with Hs (Powell 1978).
"""

import cython
from cython.cimports.libc.math import sqrt
from cython.cimports.snopt_py.linalg.sparse.work_arrays import shared_reals, work_reals
from cython.cimports.snopt_py.linalg.vectors import add_multiple, clipped, inner, multiply_by
from cython.cimports.snopt_py.model.flags import Flags

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.hessian.model import AcceptedStep
from snopt_py.qp.hessian_operator import HessianOperator

# These curvatures s'y are relative to s'Hs.
POSITIVE = 1e-8  # Any less counts as none.
ENOUGH = 0.1  # A modification aims at this over the length, since a short step shows that H lacks some.
DAMPED = 0.2  # Powell's modification aims at this.
DISTINCT = 0.01  # A part of the step with less is not worth another evaluation.

SHORT, SHORTEST = 0.1, 1e-3  # These are step lengths.
LARGEST_WEIGHT = 1e5  # This bounds the norm of the penalty's weights.


class Secant:
    """`hessian` acts on the columns divided by `unit`. The vectors here are in the evaluator's units."""

    _between: Point | None

    def __init__(self, evaluator: Evaluator, hessian: HessianOperator, unit: Reals) -> None:
        self.evaluator, self.hessian, self.unit, self.flags = evaluator, hessian, unit, 0
        n, m = evaluator.layout.n, evaluator.layout.m
        self.s, self.y = shared_reals(self, "s", n), shared_reals(self, "y", n)
        self._hs, self._work, self._pi, self._departure, self._gain = (
            work_reals(n),
            work_reals(n),
            work_reals(m),
            work_reals(m),
            work_reals(m),
        )

    def find(self, accepted: AcceptedStep) -> bool:
        """Set s, y and the flags. Return False if the update should be skipped."""
        for k in range(self.evaluator.layout.nonlinear_rows):
            i = self.evaluator.nonlinear_rows[k]
            self._pi[i] = accepted.direction.multipliers[i]
        self._take_pair(accepted.old, accepted.reached)
        length, modelled, self.flags = accepted.length, self._modelled_curvature(), 0
        if not modelled > 0:
            return False
        measured, enough = inner(self.s, self.y) / modelled, ENOUGH / min(max(length, SHORTEST), 1.0)
        is_constrained = self.evaluator.constraints is not None
        is_short = is_constrained and length < SHORT
        needed = enough if is_short else POSITIVE
        if measured > needed or not is_constrained:
            return measured > needed

        if measured <= POSITIVE:
            if self._keep_within_constraints(accepted, modelled, needed):
                self.flags = Flags.SECANT_SHORTENED
                return True
            self._take_pair(accepted.old, accepted.reached)
            self._modelled_curvature()
        self.flags = Flags.SECANT_MODIFIED
        if length >= 1:
            kept = (1 - DAMPED) / (1 - measured)
            self._mix(kept, 1 - kept)
        elif not self._augment(accepted.old, accepted.reached, enough * modelled):
            self._mix(1.0 if measured > 0 else 0.0, enough - max(measured, 0.0))
            return is_short
        return True

    def _take_pair(self, old: Point, new: Point) -> None:
        new.find_reduced_gradient(self._pi, self.y)
        old.find_reduced_gradient(self._pi, self._work)
        for j in range(len(self.s)):
            self.s[j], self.y[j] = new.x[j] - old.x[j], self.y[j] - self._work[j]

    def _modelled_curvature(self) -> float:
        """Return s'Hs, and keep Hs."""
        for j in range(len(self.s)):
            self._work[j], self._hs[j] = self.s[j] / self.unit[j], 0.0
        self.hessian.add_product(self._work, self._hs)
        for j in range(len(self.s)):
            self._hs[j] /= self.unit[j]
        return inner(self.s, self._hs)

    def _mix(self, of_y: float, of_hs: float) -> None:
        multiply_by(self.y, of_y)
        add_multiple(self.y, of_hs, self._hs)

    def _keep_within_constraints(self, accepted: AcceptedStep, modelled: float, needed: float) -> bool:
        """Near a minimizer, the part of the step that keeps to the constraints has positive curvature."""
        if self._between is None:
            with cython.gil:
                self._between = Point(self.evaluator.layout)
        for j in range(len(self.s)):
            x = accepted.old.x[j] + accepted.length * accepted.direction.first_feasible[j]
            self._between.x[j] = clipped(x, self.evaluator.lower[j], self.evaluator.upper[j])
            self.s[j] = self._between.x[j] - accepted.old.x[j]
        across = self._modelled_curvature()
        for j in range(len(self.s)):
            self.s[j] = accepted.reached.x[j] - self._between.x[j]
        along = self._modelled_curvature()
        if not min(across, along) > DISTINCT * modelled:
            return False
        if not (
            self.evaluator.evaluate(self._between, True) and self.evaluator.add_derivatives(self._between)
        ):
            return False
        self._take_pair(self._between, accepted.reached)
        return inner(self.s, self.y) > needed * along

    def _augment(self, old: Point, new: Point, target: float) -> bool:
        """The weights of the penalty are the least that bring the curvature up to the target."""
        old.pattern.multiply(old.entries, self.s, self._departure)
        new.pattern.multiply(new.entries, self.s, self._gain)
        for i in range(len(self._gain)):
            old_rate = self._departure[i]
            self._departure[i] = new.activity[i] - old.activity[i] - old_rate
            self._gain[i] = max((self._gain[i] - old_rate) * self._departure[i], 0.0)
        multiply_by(self._gain, (target - inner(self.s, self.y)) / inner(self._gain, self._gain))
        if not sqrt(inner(self._gain, self._gain)) <= LARGEST_WEIGHT:
            return False
        for i in range(len(self._gain)):
            self._gain[i] *= self._departure[i]
        new.pattern.multiply_transposed(new.entries, self._gain, self._work)
        add_multiple(self.y, 1.0, self._work)
        old.pattern.multiply_transposed(old.entries, self._gain, self._work)
        add_multiple(self.y, -1.0, self._work)
        return True
