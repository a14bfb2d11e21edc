"""The interior method for LPs and convex QPs: its analysis, its outer loop, and what it hands on.

It gives no verdict. On a problem that is infeasible or unbounded it stops making progress, and says so.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.interior.convex.equilibrated_qp import EquilibratedQp
from snopt_py.interior.convex.estimate import Estimate
from snopt_py.interior.convex.newton_system import NewtonSystem
from snopt_py.interior.convex.polish import Polish
from snopt_py.interior.convex.predictor_corrector import PredictorCorrector
from snopt_py.interior.convex.primal_dual import Residuals
from snopt_py.linalg.ldl.ordering import StaticAnalysis, static_analysis
from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.model.parts import Part
from snopt_py.model.records import InteriorIteration
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC
from snopt_py.qp.program import Program

USABLE = 1e-4  # A point with a larger error is no better a start than any other.
PROGRESS = 0.8  # An iteration makes progress if a measure of the error falls below this share of its least.
PATIENCE = 12  # The method gives up after this many iterations without progress,
ROUNDING = 1e-10  # Below this, a fall is no progress.
NEARLY_SOLVED, LITTLE_PATIENCE = 1e-6, 3  # With such an error, it is rounding that keeps it from progress.
# One more corrector pays when a factorization has this many more operations for each nonzero in its factors.
WORK_PER_CORRECTOR, MOST_CORRECTORS = 100.0, 4
MOST_ACTIVE_SETS = 4
POLISHED = 1e-10  # The equations of an active set count as solved with this relative error.


class Complementary(NamedTuple):
    """A point within its bounds, in the program's units. A variable on no bound is SUPERBASIC."""

    state: Integers
    value: Reals
    multipliers: Reals


class Analysed(NamedTuple):
    qp: EquilibratedQp
    factors: StaticAnalysis


def analyse(program: Program, most_work: float, monitor: Monitor) -> Analysed | None:
    """Return None if a factorization would take more operations than this, or if the run must end."""
    qp = EquilibratedQp(program)
    factors = static_analysis(
        np.asarray(qp.row), np.asarray(qp.column), qp.size, most_work, monitor.watch.verdict
    )
    return factors and Analysed(qp, factors)


class InteriorMethod:
    def __init__(self, program: Program, analysed: Analysed, monitor: Monitor, iteration_limit: int) -> None:
        self.program, self.monitor, self.iteration_limit = program, monitor, iteration_limit
        self.qp, factors = analysed
        monitor.announce(Part.INTERIOR)
        self.system = NewtonSystem(self.qp, factors, monitor.watch.verdict)
        correctors = min(
            1 + int(factors.dense_work / (WORK_PER_CORRECTOR * factors.nonzeros + 1)), MOST_CORRECTORS
        )
        self.loop = PredictorCorrector(self.system, correctors)
        self._has_point = self.may_go_on() and self.loop.start()
        self._least, self._idle = [inf] * 4, 0

    def run(self, accuracy: float) -> float:
        """Iterate until the error is within the accuracy, or cannot be lowered. Return the least error."""
        loop = self.loop
        while self._has_point and loop.least_error > accuracy and self.may_go_on() and loop.advance():
            self._count(loop.residuals, loop.residuals, loop.step.primal_length, loop.step.dual_length)
            self._has_point = self._makes_progress()
        return float(loop.least_error)

    def estimate(self) -> Complementary:
        """Return the best point, moved on to the bounds that seem active."""
        return self._in_program_units(Estimate(self.qp, self.loop.bounds, self.loop.best))

    def polished(self) -> Complementary | None:
        """Return an exact solution near the best point, if a few changes of the active set find one."""
        loop = self.loop
        estimate, residuals = Estimate(self.qp, loop.bounds, loop.best), Residuals(self.qp, loop.bounds)
        ratio = loop.balance * loop.residuals.dual_size / loop.residuals.primal_size
        polish, fewest = Polish(self.system, residuals, estimate, ratio), inf
        for _ in range(MOST_ACTIVE_SETS):
            if not (self.may_go_on() and polish.advance()):
                break
            self._count(residuals, polish, 1.0, 1.0)
            if not polish.changes and polish.error <= POLISHED:
                return self._in_program_units(estimate)
            if not 0 < polish.changes < fewest:
                break
            fewest = polish.changes
        return None

    def may_go_on(self) -> bool:
        return self.monitor.counters.iterations < self.iteration_limit and not self.monitor.watch.verdict()

    def _makes_progress(self) -> bool:
        """The relative gap may stay near 1 for long, so each residual and mu count too, down to rounding."""
        now, self._idle = self.loop.residuals, self._idle + 1
        primal, dual = now.primal_error + ROUNDING, now.dual_error + ROUNDING
        for k, measure in enumerate((now.error, primal, dual, now.mu + ROUNDING)):
            if measure < PROGRESS * self._least[k]:
                self._least[k], self._idle = measure, 0
        patience = LITTLE_PATIENCE if self.loop.least_error < NEARLY_SOLVED else PATIENCE
        return self._idle < patience and now.error < inf

    def _count(
        self, point: Residuals, errors: Residuals | Polish, primal_step: float, dual_step: float
    ) -> None:
        counters = self.monitor.counters
        counters.offered = counters.iterations = counters.iterations + 1
        if self.monitor.listener.log_frequencies:
            objective = point.objective * self.program.objective_unit
            self.monitor.listener.hear(
                InteriorIteration(
                    counters.iterations,
                    None,
                    primal_step,
                    dual_step,
                    errors.primal_error,
                    errors.dual_error,
                    objective,
                    point.mu,
                )
            )

    def _in_program_units(self, estimate: Estimate) -> Complementary:
        qp, lower, upper = self.qp, self.program.lower, self.program.upper
        unit, state = np.asarray(qp.unit), np.array(estimate.state)
        state[np.asarray(qp.is_left_out, bool)] = SUPERBASIC
        state[lower == upper] = AT_LOWER
        value = np.minimum(np.maximum(qp.origin + unit * estimate.point.value, lower), upper)
        value = np.where(state == SUPERBASIC, value, np.where(state == AT_UPPER, upper, lower))
        return Complementary(state, value, (estimate.point.multipliers / unit)[qp.n :])
