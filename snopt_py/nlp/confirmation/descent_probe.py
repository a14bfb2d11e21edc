"""The search for a worthwhile decrease near a point that looks stationary.

A small gradient does not show that little is left to gain: the curvature may be smaller still, or negative.
So the Lagrangian gets a quadratic model on the tangent space of the active constraints. Wherever that
promises a worthwhile decrease, the functions are evaluated to see whether it is real. A few more lines are
tried blindly, where no quadratic model can be trusted.
"""

from dataclasses import dataclass

import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    max_norm,
)

from snopt_py.control.watch import Watch
from snopt_py.interior.kkt_matrix import TooMuchFill
from snopt_py.linalg.sparse.arrays import Mask, Reals, mask
from snopt_py.nlp.confirmation.hessian_products import hessian_products
from snopt_py.nlp.confirmation.hidden_gains import below_zero, far_minimizer, off_plateau
from snopt_py.nlp.confirmation.neighbourhood import Neighbourhood
from snopt_py.nlp.confirmation.probe_line import Line, Lines, follow
from snopt_py.nlp.confirmation.reduced_model import ReducedModel, irregular, reduced_model
from snopt_py.nlp.confirmation.tangent_space import TangentSpace
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.tolerances import NEAR

NO_STEP = 1e-11  # A minimizer that is this near has been reached.
FIRST_STEP = 1e-2  # So has one within this share of the tolerance, if the objective has not changed yet.
UNMOVED = 1e-4  # A column that is this near to its first value is unexplored.
MOST_NEGATIVE = 3  # So many directions of negative curvature are tried.


@dataclass
class Finding:
    better: Point | None = None
    is_saddle: bool = False  # It was negative curvature that led there, or a step that no slope suggested.
    is_far: bool = False  # The gain is negligible, but the way there is not.
    worthwhile: float = 0.0
    curvature: float = 0.0  # This is the objective's largest, over one size.
    model: ReducedModel | None = None
    is_complete: bool = False  # The model covers every free direction.
    has_promise: bool = False  # Its minimizer promised a worthwhile gain.
    is_refuted: bool = False  # A line did not give the gain that the model promised, as in a curved valley.
    is_conclusive: bool = False  # It is complete, no bound was in the way, and no slope promised anything.


def probe(around: Neighbourhood, hessians: Hessians, first_x: Reals, watch: Watch) -> Finding:
    try:
        return Probe(around, hessians, first_x, watch).search()
    except TooMuchFill:
        return Finding()


class Probe:
    def __init__(self, around: Neighbourhood, hessians: Hessians, first_x: Reals, watch: Watch) -> None:
        self.around, self.hessians, self.watch, self.finding = around, hessians, watch, Finding()
        self.size, self.first_x, self.lines = around.size[: around.n], first_x, Lines(around, watch)
        self.is_unexplored, self.has_unexplored, self.has_weak_bounds = mask(around.n), False, False
        for j in range(self.around.n):
            has_stayed = fabs(self.around.point.x[j] - self.first_x[j]) < UNMOVED * self.around.size[j]
            self.is_unexplored[j] = has_stayed and not self.around.is_strong[j]
            self.has_unexplored |= self.is_unexplored[j] != 0
        for j in range(len(self.around.size)):
            self.has_weak_bounds |= self.around.is_active[j] != self.around.is_strong[j]

    def search(self) -> Finding:
        """Look downhill with all the active bounds held, and then for a saddle with only the strong ones."""
        around, finding = self.around, self.finding
        space = TangentSpace(around.jacobian, as_array(around.is_active), self.watch)
        self._take_note(model := self._model(space))
        finding.better = self._downhill(model, space) or below_zero(self.lines, model)
        is_in_doubt = around.is_in_doubt or self.lines.has_turned or finding.is_refuted
        finding.is_conclusive = model.is_complete and not is_in_doubt
        if finding.better is None and around.is_fresh:
            finding.better = off_plateau(self.lines, model, as_array(self.first_x))
        if finding.better is None and around.is_fresh:
            finding.better = far_minimizer(self.lines, model)
            finding.is_far = finding.better is not None
        if finding.better is None:
            if self.has_weak_bounds:
                space = TangentSpace(around.jacobian, as_array(around.is_strong), self.watch)
                model = self._model(space)
            finding.better = self._along_negative_curvature(model) or self._in_unexplored_columns(space)
            finding.is_saddle = finding.better is not None
        return finding

    def _model(self, space: TangentSpace) -> ReducedModel:
        around = self.around
        if space.basis is not None and not space.basis.size:
            return ReducedModel(0, around.n, True)
        products = hessian_products(self.hessians, around.point, as_array(around.multipliers), self.size)
        gradient, noise = as_array(around.gradient), as_array(around.gradient_noise)
        return reduced_model(space, gradient, noise, products, as_array(self.is_unexplored))

    def _take_note(self, model: ReducedModel) -> None:
        """The rows' curvature does not count, since huge multipliers could make it as large as they liked."""
        around, conditions, finding = self.around, self.around.conditions, self.finding
        if model.is_curved and not around.has_curved_rows():
            finding.curvature = model.steepest
        if not conditions.variation:
            first_step = FIRST_STEP * conditions.stated_tolerance
            around.worthwhile = max(around.worthwhile, first_step * first_step * finding.curvature)
        finding.worthwhile, finding.is_complete, finding.model = around.worthwhile, model.is_complete, model

    def _downhill(self, model: ReducedModel, space: TangentSpace) -> Point | None:
        around, conditions = self.around, self.around.conditions

        # Take Newton's step where the curvature is positive, and follow the slope where there is none.
        if max_norm(model.newton_step) > NO_STEP:
            line = self._promising(model.newton_step, model.newton_curvature, around.is_active)
            self.finding.has_promise = line is not None and line.promise() > 2 * around.negligible
            if better := self._follow(line):
                return better
        if better := self._follow(self._promising(model.flat_slope, 0.0, around.is_active)):
            return better

        # Beside a singularity a steep slope has a huge curvature, which soon dies away.
        if conditions.parts.stated_optimality > conditions.stated_tolerance:
            steepest = self.lines.blind(space.project(-as_array(around.gradient)), around.is_active)
            if better := self._follow(steepest):
                return better
        return self._towards_active_bounds() if conditions.evaluator.uses_differences else None

    def _towards_active_bounds(self) -> Point | None:
        """Differences miss a pole at a bound that is nearer than their step."""
        around, step = self.around, work_reals(self.around.n)
        for j in range(around.n):
            gap = -around.below[j] if around.below[j] < around.above[j] else around.above[j]
            step[j] = gap / around.size[j] if around.is_active[j] and gap else 0.0
        length = max_norm(step)
        return self._follow(Line(as_array(step) / length, 0.5 * length)) if length else None

    def _along_negative_curvature(self, model: ReducedModel) -> Point | None:
        """The most negative curvatures come first."""
        for a in range(min(model.count, MOST_NEGATIVE)):
            for sign in (
                () if model.curvatures[a] >= 0 else (-1.0, 1.0) if model.slopes[a] > 0 else (1.0, -1.0)
            ):
                direction = sign * np.asarray(model.directions[a])
                if better := self._follow(
                    self._promising(direction, model.curvatures[a], self.around.is_strong)
                ):
                    return better
        return None

    def _in_unexplored_columns(self, space: TangentSpace) -> Point | None:
        """In the columns that have never moved, a saddle may show only in higher derivatives."""
        around = self.around
        for sign in (1.0, -1.0) if self.has_unexplored else ():
            inwards = irregular(around.n)
            for j in range(around.n):
                way = 1.0 if around.is_on_lower[j] else -1.0 if around.is_on_upper[j] else sign
                inwards[j] = way * fabs(inwards[j]) * self.is_unexplored[j]
            direction = space.project(as_array(inwards))
            if max_norm(direction) > NEAR and (
                better := self._follow(self.lines.blind(direction, around.is_strong))
            ):
                return better
        return None

    def _promising(self, direction: Reals, curvature: float, is_held: Mask) -> Line | None:
        line = self.lines.modelled(direction, curvature, is_held)
        if line is None or not line.promise() > 2 * self.around.worthwhile:
            return None
        self.finding.is_refuted = True
        return line

    def _follow(self, line: Line | None) -> Point | None:
        return None if line is None else follow(self.around, line, self.around.worthwhile)
