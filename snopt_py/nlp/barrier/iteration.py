"""The barrier method on a nonlinear problem, from a first point to one that the SQP method can take over.

It gives no verdict. It ends when its point passes the SQP method's own tests, or when it can get no further.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from snopt_py.control.watch import Watch
from snopt_py.interior.kkt_matrix import KktMatrix
from snopt_py.linalg.elementwise import largest_size, products
from snopt_py.linalg.ldl.ordering import strongest_pairs
from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.problem import Vector
from snopt_py.model.start import Start
from snopt_py.nlp.barrier.central_path import CentralPath, Iterate
from snopt_py.nlp.barrier.curvature import Curvature
from snopt_py.nlp.barrier.progress import Progress
from snopt_py.nlp.barrier.restoration import begin_restoration, restored
from snopt_py.nlp.barrier.resumption import resumed
from snopt_py.nlp.barrier.standard_form import standard_form
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.plan import Tolerances

FIRST_MU = 0.1
LARGEST_FIRST_MULTIPLIER = 1e3  # A larger least-squares estimate is dropped.
MARGIN = 0.1  # The errors should end within this share of their tolerances.
MOST_PASSES = 5  # After so many points in a row that pass the tests, the products S z are left as they are.
DIVERGED = 1e20  # A variable this large suggests that the problem is unbounded.
# A factorization may take this many operations. The SQP method is the better choice beyond that.
AFFORDABLE_WORK = 1e11


class StepFigures(NamedTuple):
    """They describe the step that led to the present point."""

    mu: float
    shift: float = 0.0
    length: float = 0.0
    dual_length: float = 0.0
    is_restoration: bool = False


class Barrier:
    """`point` and `multipliers` are in the evaluator's units. Outside restoration, `path` is `main`."""

    def __init__(
        self,
        evaluator: Evaluator,
        first: Point,
        curvature: Curvature,
        unit: Vector,
        tolerances: Tolerances,
        watch: Watch,
        earlier: Start | None = None,
    ) -> None:
        """The first point must be strictly within its bounds. Raise TooMuchFill if factors cost too much.

        `earlier` is an iterate of another run, at the same point.
        """
        self.conditions, self.tolerances = KktConditions(evaluator, tolerances), tolerances
        form, trial = standard_form(
            evaluator, first, unit, self.conditions, earlier.barrier_memory if earlier else None
        )
        self.kkt = kkt = KktMatrix(
            watch, AFFORDABLE_WORK, form.scale, lambda: strongest_pairs(form.equalities(first))
        )
        kkt.load(curvature.pattern._replace(value=np.zeros(len(curvature.pattern.row))), first.jacobian)
        warm = resumed(form, curvature, kkt, first, earlier) if earlier else None
        iterate = Iterate(trial, first, np.zeros(len(first.activity)), np.ones(len(trial.slack)))
        self.main = self.path = warm or CentralPath(form, curvature, kkt, iterate, FIRST_MU)
        self.latest, self.progress = StepFigures(self.main.mu.value), Progress()
        self.point, self._passes = first, 0
        if not warm:
            self._estimate_multipliers()
        self._measure()

    def run(self, observe: Callable[[], object]) -> bool:
        """Return whether it converged. `observe` is called at each point, and a true value ends the run."""
        while not observe():
            if self._has_converged():
                return True
            if self._has_stalled() or not self._iterate():
                return self.passes(1.0)
            self._measure()
        return False

    @property
    def has_diverged(self) -> bool:
        return not largest_size(self.main.iterate.trial.value) < DIVERGED

    @property
    def is_at_minimizer(self) -> bool:
        """Whether the last step's factors found the exact Hessian to have no negative curvature."""
        return self.main.curvature.is_exact and self.latest.length > 0 and not self.latest.shift

    def passes(self, margin: float) -> bool:
        errors, tolerances = self.errors, self.tolerances
        stated, is_feasible = errors.stated, errors.is_feasible and errors.stated.is_feasible
        is_close = (
            stated.feasibility <= margin * tolerances.nonlinear
            and stated.optimality <= margin * tolerances.optimality
        )
        return self.path is self.main and is_feasible and errors.is_optimal and is_close

    def _iterate(self) -> bool:
        """Take one step, on the problem or in restoration. Return False if there is no way on."""
        main, least_mu = self.main, self._least_mu()
        if self.path is main:
            if self._advance(least_mu):
                return not self.has_diverged
            if self.passes(1.0):
                return False
            self.path = begin_restoration(main)
        if not self._advance(least_mu):
            return False
        if iterate := restored(main, self.path):
            self.path = main
            main.move_to(iterate)
            return True
        return self.path.error(0.0) > self.tolerances.optimality

    def _advance(self, least_mu: float) -> bool:
        path = self.path
        if found := path.advance(least_mu):
            self.latest = StepFigures(
                path.search.mu, path.newton.shift, found.length, found.step.dual_limit, path is not self.main
            )
        return bool(found)

    def _least_mu(self) -> float:
        """Each product S z must pass the tests, and so must their sum, the error in the objective."""
        unit = self._objective_unit()
        share = min((unit + abs(self.point.objective)) / max(len(self.main.iterate.dual), 1), 0.5 * unit)
        return MARGIN * self.tolerances.optimality * self.main.form.weight * share

    def _objective_unit(self) -> float:
        return min(self.conditions.objective_scale or 1.0, 1.0, 1 / self.conditions.evaluator.units.objective)

    def _has_converged(self) -> bool:
        """One large multiplier loosens the tests, so the products S z must also be small in themselves."""
        if not self.main.form.evaluator.sense:
            return self.errors.is_feasible and self.errors.stated.is_feasible
        vectors, allowed = self.main.form.vectors, self.tolerances.optimality * self.main.form.weight
        unit, size = self._objective_unit(), abs(self.point.objective)
        is_close = vectors.largest_product <= allowed * unit and vectors.gap <= allowed * (unit + size)
        self._passes = self._passes + 1 if self.passes(MARGIN) else 0
        return self._passes >= (1 if is_close else MOST_PASSES)

    def _has_stalled(self) -> bool:
        violation = self.main.form.functions.violation(self.point)
        multiplier = largest_size(self.main.iterate.multipliers)
        return self.progress.has_stalled(self.point, self.errors, violation, multiplier)

    def _measure(self) -> None:
        """Restoration's multipliers say nothing of the objective, so the last ones before it are kept."""
        old, self.point, form = self.point, self.path.iterate.point, self.main.form
        self.multipliers = products(form.row_scale, self.main.iterate.multipliers, form.weight)
        self.conditions.note_step(old, self.point)
        self.errors = self.conditions.measure(self.point, self.multipliers, 0.0)

    def _estimate_multipliers(self) -> None:
        main = self.main
        if len(main.iterate.multipliers) and main.dual_error:
            multipliers = main.newton.least_squares_multipliers()
            if multipliers is not None and largest(multipliers) <= LARGEST_FIRST_MULTIPLIER:
                main.move_to(main.iterate._replace(multipliers=multipliers))
