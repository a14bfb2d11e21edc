"""The search for a worthwhile decrease near a point that looks stationary.

A small gradient does not show that little is left to gain: the curvature may be smaller still, or negative.
So the Lagrangian gets a quadratic model on the tangent space of the active constraints. Wherever that
promises a worthwhile decrease, the functions are evaluated to see whether it is real. A few more lines are
tried blindly, where no quadratic model can be trusted.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from snopt_py.control.watch import Watch
from snopt_py.interior.kkt_matrix import TooMuchFill
from snopt_py.linalg.sparse.arrays import Mask, largest
from snopt_py.model.problem import Vector
from snopt_py.nlp.confirmation.hessian_products import hessian_products
from snopt_py.nlp.confirmation.hidden_gains import below_zero, far_minimizer, off_plateau
from snopt_py.nlp.confirmation.neighbourhood import NEAR, Neighbourhood
from snopt_py.nlp.confirmation.probe_line import Line, Lines, follow
from snopt_py.nlp.confirmation.reduced_model import ReducedModel, irregular, reduced_model
from snopt_py.nlp.confirmation.tangent_space import TangentSpace
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.functions.second_derivatives import Hessians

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
    model: ReducedModel | None = None  # Its directions are not relative to the sizes.
    is_complete: bool = False  # The model covers every free direction.
    has_promise: bool = False  # Its minimizer promised a worthwhile gain.
    is_refuted: bool = False  # A line did not give the gain that the model promised, as in a curved valley.
    is_conclusive: bool = False  # It is complete, no bound was in the way, and no slope promised anything.


def probe(around: Neighbourhood, hessians: Hessians, first_x: Vector, watch: Watch) -> Finding:
    try:
        return _Probe(around, hessians, first_x, watch).search()
    except TooMuchFill:
        return Finding()


class _Probe:
    def __init__(self, around: Neighbourhood, hessians: Hessians, first_x: Vector, watch: Watch) -> None:
        self.around, self.hessians, self.watch, self.finding = around, hessians, watch, Finding()
        self.size, self.first_x, self.lines = around.size[: around.n], first_x, Lines(around, watch)
        has_stayed = np.abs(around.point.x - first_x) < UNMOVED * self.size
        self.is_unexplored = has_stayed & ~around.is_strong[: around.n]

    def search(self) -> Finding:
        """Look downhill with all the active bounds held, and then for a saddle with only the strong ones."""
        around, finding = self.around, self.finding
        space = TangentSpace(around.jacobian, around.is_active, self.watch)
        self._take_note(model := self._model(space))
        finding.better = self._first_gain(self._downhill(model, space))
        finding.better = finding.better or below_zero(self.lines, model)
        is_in_doubt = around.is_in_doubt or self.lines.has_turned or finding.is_refuted
        finding.is_conclusive = model.is_complete and not is_in_doubt
        if finding.better is None and around.is_fresh:
            finding.better = off_plateau(self.lines, model, self.first_x)
        if finding.better is None and around.is_fresh:
            finding.better = far_minimizer(self.lines, model)
            finding.is_far = finding.better is not None
        if finding.better is None:
            if (around.is_active != around.is_strong).any():
                model = self._model(space := TangentSpace(around.jacobian, around.is_strong, self.watch))
            finding.better = self._first_gain(self._off_saddle(model, space))
            finding.is_saddle = finding.better is not None
        return finding

    def _model(self, space: TangentSpace) -> ReducedModel:
        around = self.around
        if space.basis is not None and not space.basis.size:
            return ReducedModel.empty(around.n)
        products = hessian_products(self.hessians, around.point, around.multipliers, self.size)
        return reduced_model(space, around.gradient, around.gradient_noise, products, self.is_unexplored)

    def _take_note(self, model: ReducedModel) -> None:
        """The rows' curvature does not count, since huge multipliers could make it as large as they liked."""
        around, conditions, finding = self.around, self.around.conditions, self.finding
        if (model.curvatures > 0).any() and not around.multipliers[conditions.is_nonlinear].any():
            finding.curvature = model.steepest
        if not conditions.variation:
            least = (FIRST_STEP * conditions.tolerances.optimality) ** 2 * finding.curvature
            around.worthwhile = max(around.worthwhile, least)
        finding.worthwhile, finding.is_complete = around.worthwhile, model.is_complete
        finding.model = model._replace(directions=model.directions * self.size)

    def _first_gain(self, lines: Iterator[Line]) -> Point | None:
        return next(filter(None, (follow(self.around, line, self.around.worthwhile) for line in lines)), None)

    def _downhill(self, model: ReducedModel, space: TangentSpace) -> Iterator[Line]:
        around, conditions, n = self.around, self.around.conditions, self.around.n
        is_curved, slopes, (step, curvature) = model.curvatures > 0, model.slopes, model.newton_step()

        # Take Newton's step where the curvature is positive, and follow the slope where there is none.
        if largest(step) > NO_STEP:
            for line in self._promising(step, curvature, around.is_active):
                self.finding.has_promise = line.promise > 2 * around.negligible
                yield line
        yield from self._promising(-(slopes * ~is_curved) @ model.directions, 0.0, around.is_active)

        # Beside a singularity a steep slope has a huge curvature, which soon dies away.
        is_steep = conditions.parts.stated_optimality > conditions.tolerances.optimality
        if is_steep and (steepest := self.lines.blind(space.project(-around.gradient), around.is_active)):
            yield steepest

        # Differences miss a pole at a bound that is nearer than their step.
        gap = np.where(around.below < around.above, -around.below, around.above)[:n] * around.is_active[:n]
        if conditions.evaluator.uses_differences and gap.any():
            step = np.divide(gap, self.size, out=np.zeros(n), where=gap != 0)
            yield Line(step / largest(step), 0.5 * float(largest(step)))

    def _off_saddle(self, model: ReducedModel, space: TangentSpace) -> Iterator[Line]:
        around, n = self.around, self.around.n
        for k in np.flatnonzero(model.curvatures < 0)[:MOST_NEGATIVE]:
            for sign in (-1.0, 1.0) if model.slopes[k] > 0 else (1.0, -1.0):
                yield from self._promising(sign * model.directions[k], model.curvatures[k], around.is_strong)

        # In the columns that have never moved, a saddle may show only in higher derivatives.
        for sign in (1.0, -1.0) if self.is_unexplored.any() else ():
            inwards = np.select([around.is_on_lower[:n], around.is_on_upper[:n]], [1.0, -1.0], sign)
            direction = space.project(inwards * np.abs(irregular(n)) * self.is_unexplored)
            if largest(direction) > NEAR and (line := self.lines.blind(direction, around.is_strong)):
                yield line

    def _promising(self, direction: Vector, curvature: float, is_held: Mask) -> Iterator[Line]:
        line = self.lines.modelled(direction, curvature, is_held)
        if line and line.promise > 2 * self.around.worthwhile:
            self.finding.is_refuted = True
            yield line
