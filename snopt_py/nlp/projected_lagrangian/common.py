"""What MINOS's two methods for nonlinear problems share: a Lagrangian, and the engine that minimizes it."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from snopt_py.control.monitor import Watch
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import Listener, Major
from snopt_py.model.start import SUPERBASIC, Start
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.projected_lagrangian.lc_subproblem import Subproblem
from snopt_py.nlp.projected_lagrangian.modified_lagrangian import Lagrangian
from snopt_py.nlp.state import Method, Observer
from snopt_py.nlp.subproblem.elastic_weight import Elastic
from snopt_py.nlp.subproblem.linearization import Linearization
from snopt_py.solvers.minos.options import MinosOptions

MARGIN = 0.3  # of the optimality tolerance, for subproblems


class MinosMethod(Method):
    options: MinosOptions

    def __init__(
        self,
        evaluator: Evaluator,
        first: Point,
        start: Start,
        options: MinosOptions,
        listener: Listener,
        watch: Watch,
    ) -> None:
        self.linearization = Linearization(evaluator.problem, first, options, listener)
        self.lagrangian = Lagrangian(evaluator, first, self.linearization, options)
        self.subproblem = Subproblem(self.lagrangian, first, start, listener, watch)
        self.elastic = Elastic(
            options.elastic_weight, bool(options.shape.nonlinear_rows), self.subproblem.monitor
        )
        super().__init__(evaluator, first, options, self.subproblem.monitor)
        self.forget(was_led_astray=False)

    def run(self, observe: Observer) -> Outcome:
        while True:
            limit = self.limit(observe)
            outcome = self._verdict()
            if limit:
                return self.goal if outcome is self.goal else limit
            outcome = outcome or self._iterate(observe)
            if outcome and (final := self.review.stands(outcome)):
                return final

    @abstractmethod
    def _iterate(self, observe: Observer) -> Outcome | None:
        """Solve one subproblem, and move."""

    def _verdict(self) -> Outcome | None:
        while self.needs_finer_differences():
            self.refine_differences()
        if self.errors.is_feasible and not self.evaluator.sense:
            return Outcome.FEASIBLE
        return Outcome.OPTIMAL if self.errors.is_feasible and self.errors.is_optimal else None

    def _failure(self) -> Outcome:
        if self.errors.is_feasible and self.point.objective < self.lagrangian.abyss:
            return Outcome.UNBOUNDED
        if self.is_nearly_solved():
            return Outcome.INACCURATE
        return Outcome.UNDEFINED_REGION if self.lagrangian.met_undefined else Outcome.NO_PROGRESS

    def forget(self, was_led_astray: bool) -> None:
        self.subproblem.descent.factor.reset()
        self.tolerance = MARGIN * self.options.optimality_tolerance

    def annotate(self, record: Major) -> Major:
        engine = self.subproblem
        return replace(
            record,
            merit=record.objective,
            factor_nonzeros=engine.basis.lu.nonzeros,
            swaps=engine.factorizer.take_swaps(),
            superbasics=int(np.count_nonzero(record.point.state == SUPERBASIC)),
        )

    @property
    def state(self) -> Integers:
        return np.array(self.subproblem.variables.state)

    @property
    def unit(self) -> Vector:
        return self.linearization.unit
