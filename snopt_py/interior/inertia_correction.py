"""Inertia correction: adding a multiple of I to H until the KKT matrix has the inertia of a convex QP.

The shift starts a little below the last one that was needed, and grows geometrically
(Wachter and Biegler 2006).
"""

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.interior.kkt_matrix import Inertia
from snopt_py.interior.kkt_system import KktSystem
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.qp.result import QpStatus

FIRST_SHIFT = 1e-4
GROWTH = 6.0
LARGEST_SHIFT = 1e12


class InertiaCorrection:
    """It factorizes for the interior methods. Each call counts as an iteration, and may end the solve."""

    kkt: KktSystem

    def __init__(self, monitor: Monitor) -> None:
        self.monitor = monitor
        self.shiftable: Reals | None = None
        self.shift = self.last_needed = 0.0
        self.stopped: QpStatus | None = None  # This limit refused the latest factorization.

    def attach(self, kkt: KktSystem, shiftable: Reals | None) -> None:
        """Only the columns that are marked 1 get the shift. With None, H is known to be convex."""
        self.kkt, self.shiftable, self.stopped = kkt, shiftable, None

    def set_shift(self, shift: float) -> None:
        self.shift = shift
        if self.shiftable is not None:
            self.kkt.shift = shift * self.shiftable

    def factorize(self, diagonal: Reals) -> bool:
        """Return False if there are no usable factors. A shift that was needed stays in the QP."""
        counters, watch = self.monitor.counters, self.monitor.watch
        if counters.iterations >= counters.limit:
            self.stopped = QpStatus.ITERATION_LIMIT
        else:
            self.stopped = QpStatus(outcome) if (outcome := watch.verdict()) else None
        if self.stopped or not np.isfinite(diagonal).all():
            return False
        counters.iterations += 1
        while (inertia := self.kkt.factorize(diagonal, self.shiftable is None)) is Inertia.NEGATIVE_CURVATURE:
            if self.shift > LARGEST_SHIFT or watch.verdict():
                return False
            self.set_shift(max(GROWTH * self.shift, self.last_needed / GROWTH or FIRST_SHIFT))
            self.last_needed = self.shift
        if inertia is Inertia.UNKNOWN:
            self.stopped = QpStatus(watch.verdict())
        return not self.stopped

    def factorize_for_one_step(self, diagonal: Reals) -> bool:
        """A shift that is needed only shortens the next step, and leaves the QP as it was."""
        shift, has_factors = self.shift, self.factorize(diagonal)
        self.set_shift(shift)
        return has_factors
