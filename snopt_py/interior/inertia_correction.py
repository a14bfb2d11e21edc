"""Inertia correction: adding a multiple of I to H until the KKT matrix has the inertia of a convex QP.

The shift starts a little below the last one that was needed, and grows geometrically
(Wachter and Biegler 2006).
"""

import numpy as np
from cython.cimports.libc.math import isfinite
from cython.cimports.snopt_py.interior.inertia import Inertia
from cython.cimports.snopt_py.linalg.vectors import max_norm
from cython.cimports.snopt_py.qp.status import QpStatus, as_status

from snopt_py.control.monitor import Monitor
from snopt_py.interior.kkt_system import KktSystem
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.records import InteriorIteration

FIRST_SHIFT = 1e-4
GROWTH = 6.0
LARGEST_SHIFT = 1e12


class InertiaCorrection:
    """It factorizes for the interior methods. Each call counts as an iteration, and may end the solve.

    A shift that was needed stays in the QP. If it `is_for_one_step`, it only shortens the next step.
    """

    kkt: KktSystem

    def __init__(self, monitor: Monitor) -> None:
        self.monitor, self.last_needed, self.is_for_one_step = monitor, 0.0, False
        self.stopped = QpStatus.NONE  # This limit refused the latest factorization.
        self.objective_unit, self.constant = 1.0, 0.0  # These put a logged objective in the user's units.

    def attach(self, kkt: KktSystem, is_convex: bool) -> None:
        self.kkt, self.is_convex = kkt, is_convex

    def factorize(self, diagonal: Reals) -> bool:
        """Return False if there are no usable factors."""
        shift = self.kkt.shift
        has_factors = self._factorize(diagonal)
        if self.is_for_one_step:
            self.kkt.shift = shift
        return has_factors

    def wants_record(self) -> bool:
        """Say whether the log is waiting for the latest iteration."""
        is_new = self.monitor.counters.offered < self._latest == self.monitor.counters.iterations
        return is_new and self.monitor.log_is_due()

    def tell(
        self, value: Reals, primal_residual: Reals, dual_residual: Reals, step: float, mu: float
    ) -> None:
        """Give the log the point that the latest iteration reached."""
        kkt, counters, point = self.kkt, self.monitor.counters, np.asarray(value)
        outside = np.maximum(kkt.lower - point, point - kkt.upper).max(initial=0.0)
        primal_error = max(max_norm(primal_residual), outside) / (1 + max_norm(value))
        dual_error = max_norm(dual_residual) / (1 + max_norm(kkt.cost))
        scaled = float(point[: kkt.n] @ kkt.cost) + 0.5 * kkt.curvature(value)
        objective = self.constant + self.objective_unit * scaled
        counters.offered, when = counters.iterations, (counters.iterations, self.monitor.minor)
        self.monitor.tell(InteriorIteration(*when, step, step, primal_error, dual_error, objective, mu))

    def _factorize(self, diagonal: Reals) -> bool:
        is_spent = self.monitor.counters.iterations >= self.monitor.counters.limit
        self.stopped = QpStatus.ITERATION_LIMIT if is_spent else as_status(self.monitor.watch.poll())
        if self.stopped or not isfinite(max_norm(diagonal)):
            return False
        while (inertia := self.kkt.factorize(diagonal, self.is_convex)) == Inertia.NEGATIVE_CURVATURE:
            if self.kkt.shift > LARGEST_SHIFT or self.monitor.watch.poll():
                return False
            self.kkt.shift = max(GROWTH * self.kkt.shift, self.last_needed / GROWTH or FIRST_SHIFT)
            self.last_needed = self.kkt.shift
        if inertia == Inertia.UNKNOWN:
            self.stopped = as_status(self.monitor.watch.poll())
        if not self.stopped:  # Without factors there is no step, and so no iteration.
            self.monitor.counters.iterations += 1
            self._latest = self.monitor.counters.iterations
        return not self.stopped
