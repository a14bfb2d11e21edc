"""A QP from start to finish: exchanges from a guess if there is one, and else after an interior method."""

from typing import NamedTuple

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.interior.kkt_system import KktSystem
from snopt_py.interior.predictor_corrector import Estimate, PredictorCorrector
from snopt_py.interior.primal_dual_active_set import primal_dual_active_set
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.outcome import Outcome

BOLDNESSES = 1.0, 1e5
ACCURACIES = 1e-9, 1e-13  # of the interior method, before each try at exchanges
USABLE = 1e-6
FIRST_SHIFT, GROWTH, LARGEST_SHIFT = 1e-4, 6.0, 1e12


class Answer(NamedTuple):
    outcome: Outcome
    estimate: Estimate | None = None
    is_exact: bool = False  # if not, the variables that it holds are only near their bounds


class KktSolver:
    """Each factorization counts as an iteration.

    If any columns are `shiftable`, their diagonal is raised whenever a working set shows negative curvature.
    """

    def __init__(self, kkt: KktSystem, monitor: Monitor, shiftable: Reals | None = None) -> None:
        self.kkt = kkt
        self.monitor = monitor
        self.shiftable = shiftable
        self.shift = self.last_needed = 0.0
        self.stopped: Outcome | None = None

    def solve(
        self, guess: Estimate | None, tolerance: float, least_shift: float = 0.0, is_daring: bool = False
    ) -> Answer:
        """If it is daring, the interior method first seeks a local solution of the QP with no more shift."""
        self._set_shift(least_shift)
        if guess and (solution := primal_dual_active_set(self.kkt, self._factorize, guess, tolerance)):
            return Answer(Outcome.OPTIMAL, solution, True)
        attempts = [(self._factorize, boldness) for boldness in BOLDNESSES]
        if self.shiftable is not None and is_daring:
            attempts.insert(0, (self._factorize_for_one_step, 1.0))
        for factorize, boldness in attempts:
            self._set_shift(least_shift)
            barrier, answer = PredictorCorrector(self.kkt, factorize), None
            for accuracy in ACCURACIES if barrier.start(boldness) else ():
                error = barrier.run(accuracy)
                if not error <= USABLE:
                    break
                if solution := primal_dual_active_set(
                    self.kkt, self._factorize, barrier.estimate(), tolerance
                ):
                    return Answer(Outcome.OPTIMAL, solution, True)
                if error > accuracy:
                    break
                answer = Answer(Outcome.OPTIMAL, barrier.estimate())
            if answer and not self.stopped:
                return answer
        return Answer(self.stopped or Outcome.NO_PROGRESS)

    def _set_shift(self, shift: float) -> None:
        self.shift = shift
        if self.shiftable is not None:
            self.kkt.shift = shift * self.shiftable

    def _factorize_for_one_step(self, stiffness: Reals) -> bool:
        """A shift then only shortens the step, and leaves the QP as it was."""
        shift, is_done = self.shift, self._factorize(stiffness)
        self._set_shift(shift)
        return is_done

    def _factorize(self, stiffness: Reals) -> bool:
        counters = self.monitor.counters
        is_spent = counters.iterations >= counters.limit
        self.stopped = Outcome.ITERATION_LIMIT if is_spent else self.monitor.watch.verdict()
        if self.stopped or not np.isfinite(stiffness).all():
            return False
        counters.iterations += 1
        while not self.kkt.factorize(stiffness) and self.shiftable is not None:
            if self.shift > LARGEST_SHIFT or self.monitor.watch.verdict():
                return False
            first = self.last_needed / GROWTH or FIRST_SHIFT
            self._set_shift(max(GROWTH * self.shift, first))
            self.last_needed = self.shift
        return True
